/** Compiles hatched functions as their calls would, and runs nothing. */
import {
  type AskStep,
  Compiler,
  type Errand,
  type Fault,
  findFault,
  framesTo,
  type Given,
  Graph,
  MAX_DEPTH,
  type Node,
  type Overrides,
  type Point,
  type Settings,
  startOf,
  type Step,
} from "../../compile/mod.ts";
import {
  type Answer,
  declare,
  nestRecipe,
  type Parameter,
  peek,
  readMember,
  type Recipe,
  type Share,
  type Sighting,
} from "../../discover/mod.ts";
import type { EggHatchingError } from "../../errors.ts";
import type { Keyed } from "../../values.ts";
import type { EggWarning } from "../types/mod.ts";
import { Drawing } from "./drawing.ts";
import { Warnings } from "./warnings.ts";

/** What compiling one function, with its lazy eggs, has come to. */
interface Findings {
  readonly steps: Step[];
  readonly faults: Fault[];
  readonly compilers: Compiler[];
  /** The node that each lazy egg's node leads to. */
  readonly lazyNodes: Map<Node, Node>;
  /** Some egg could not be seen, and may give names to later ones. */
  hasUnseen: boolean;
}

export class Survey {
  readonly drawing = new Drawing();
  readonly #warnings = new Warnings();
  readonly #overrides: Overrides;
  readonly #keys: readonly string[] | undefined;
  readonly #sightings = new Map<Recipe, Map<Parameter, Sighting>>();
  /** One graph for all functions that take their arguments alike. */
  readonly #graphs = new Map<string, Graph>();
  readonly #nestGraphs = new Map<object, Graph>();
  readonly #shareFaults = new Map<Share, Fault[]>();
  /** How many providers deep each node goes. */
  readonly #heights = new Map<Node, number>();

  constructor(overrides: Overrides, keys: readonly string[] | undefined) {
    this.#overrides = overrides;
    this.#keys = keys;
  }

  get warnings(): Map<string, EggWarning> {
    return this.#warnings.all;
  }

  /**
   * Gives a function's faults. To take time in proportion to the graph, it first
   * shares what earlier functions have compiled. That hides those nodes' eggs and
   * depths, so on any sign of trouble it compiles the function by itself.
   */
  check(recipe: Recipe, key: string): Fault[] {
    const { isSync, isStrict } = recipe.terms!;
    const given = givenTo(recipe, this.#keys);
    const positions = recipe.parameters
      .flatMap(({ key, role, name }) => key ? [] : role === "egg" ? "=" : name);
    const kind = [isSync, isStrict, ...new Set(positions)].join();
    const graph = this.#graphs.get(kind) ?? new Graph();
    this.#graphs.set(kind, graph);

    const start = startOf(recipe, graph);
    const { node } = start.frame;
    const own = findFault(node, isSync);
    if (own) return [own];

    let findings = this.#compile(
      { given, isSync, isExact: true },
      graph,
      start,
    );
    graph.remove(node);
    const isTooDeep = this.#measure(findings) > MAX_DEPTH + 1;
    const mayCapture = !isStrict && this.#warnings.noteNames(findings.steps);
    if (findings.faults.length > 0 || isTooDeep || mayCapture) {
      forget(findings);
      const alone = new Graph();
      findings = this.#compile(
        { given, isSync },
        alone,
        startOf(recipe, alone),
      );
    }
    this.drawing.addFunction(recipe, key || node.name);
    return this.#record(findings, given, undefined);
  }

  /** Draws and warns of what was compiled, and goes on into the nests. */
  #record(findings: Findings, given: Given, nest: object | undefined): Fault[] {
    const { steps, lazyNodes, faults } = findings;
    const inNests: Fault[] = [];
    for (const step of steps) {
      if (step.kind === "ask") this.#warnings.ofUnseen(step);
      if (step.kind !== "open") continue;
      this.drawing.addFrame(step.frame, nest, lazyNodes);
      this.#warnings.ofFrame(step.frame, given, this.#sightings);
      const { share } = step.node.recipe;
      if (share) inNests.push(...this.#checkShare(share));
    }
    return [...faults, ...inNests];
  }

  #checkShare(share: Share): Fault[] {
    const known = this.#shareFaults.get(share);
    if (known) return known;
    this.#shareFaults.set(share, []);

    const { egg, nest } = share;
    const graph = this.#nestGraphs.get(nest) ?? new Graph();
    this.#nestGraphs.set(nest, graph);
    const point = startOf(nestRecipe(), graph);
    const errand = { egg, point, node: point.frame.node };
    const given: Given = {
      has: (_, key) => (nest.context as Keyed)[key!] !== undefined,
      keysAt: () => Object.keys(nest.context),
    };
    const findings = this.#compile(
      { given, isSync: false, nest },
      graph,
      errand,
    );
    if (findings.faults.length > 0) forget(findings);
    const faults = this.#record(findings, given, nest);
    this.#shareFaults.set(share, faults);
    return faults;
  }

  #compile(
    known: Pick<Settings, "given" | "isSync"> & Partial<Settings>,
    graph: Graph,
    from: Point | Errand,
  ): Findings {
    const settings: Settings = {
      overrides: this.#overrides,
      nest: undefined,
      findEgg: () => undefined,
      ...known,
    };
    const findings: Findings = {
      steps: [],
      faults: [],
      compilers: [],
      lazyNodes: new Map(),
      hasUnseen: false,
    };
    // The loop goes on to the lazy eggs that it adds.
    const starts = [from];
    for (const start of starts) {
      const compiler = new Compiler(settings, graph, start);
      const steps = this.#compileToEnd(compiler, findings);
      findings.compilers.push(compiler);
      if ("egg" in start) {
        findings.lazyNodes.set(start.node, steps.at(-1)!.node);
      }
      for (const step of steps) {
        findings.steps.push(step);
        if (step.kind === "lazy") starts.push(step);
      }
    }
    return findings;
  }

  /** Answers the questions that it can, and passes over the others and faults. */
  #compileToEnd(compiler: Compiler, findings: Findings): Step[] {
    const steps: Step[] = [];
    let plan = compiler.compile();
    for (;;) {
      const last = plan.steps.at(-1)!;
      const answer = last.kind === "ask" ? this.#answer(last) : undefined;
      for (const step of answer ? plan.steps.slice(0, -1) : plan.steps) {
        steps.push(step);
      }
      if (last.kind === "finish") return steps;
      if (answer && "kind" in answer) {
        plan = compiler.compile(last, answer);
        continue;
      }

      const fault = last.kind === "fault" ? last.fault : answer;
      if (!fault) findings.hasUnseen = true;
      else if (!isExcused(fault, last, findings)) findings.faults.push(fault);
      plan = compiler.compile(last);
    }
  }

  #answer({ question, invocation, node }: AskStep): Answer | Fault | undefined {
    const { recipe, parameter } = question;
    if (!this.#sightings.has(recipe)) this.#sightings.set(recipe, peek(recipe));
    const sighting = this.#sightings.get(recipe)!.get(parameter);
    try {
      if (!sighting) {
        return readMember(question, invocation, invocation.receiver);
      }
      return { kind: "egg", egg: declare(sighting.subject, sighting.flags) };
    } catch (error) {
      const { code, message } = error as EggHatchingError;
      return sighting && { code, message, path: node.path() };
    }
  }

  /** The most nodes on one path, with those that were shared. */
  #measure({ steps }: Findings): number {
    let tallest = 0;
    for (const { kind, node, needs } of steps) {
      if (kind !== "open") continue;
      const below = needs.map((each) => this.#heights.get(each) ?? 0);
      const height = below.reduce((one, other) => Math.max(one, other), 0) + 1;
      this.#heights.set(node, height);
      tallest = Math.max(tallest, node.depth + height);
    }
    return tallest;
  }
}

/** A name may be missing only because the egg that gives it could not be seen. */
function isExcused({ code }: Fault, step: Step, findings: Findings): boolean {
  if (code !== "missing" || !findings.hasUnseen) return false;
  return !step.node.isStrict ||
    framesTo(step.frame).some(({ recipe }) => !recipe.isCertain);
}

/** Keeps other functions from sharing what these findings compiled. */
function forget({ compilers }: Findings): void {
  for (const { begun, graph } of compilers) {
    for (const { node } of begun) graph.remove(node);
  }
}

/** A caller that passes these keys and the function's own names, and no mock. */
function givenTo(recipe: Recipe, keys: readonly string[] | undefined): Given {
  const own = recipe.parameters.filter(({ role }) => role === "name");
  const countsOwn = !recipe.terms!.hasContext || keys === undefined;
  const ownKeys = own.flatMap(({ key, binding }) =>
    (recipe.terms!.hasContext ? binding!.name : key) ?? []
  );
  const all = new Set([...keys ?? [], ...countsOwn ? ownKeys : []]);
  return {
    has: (position, key) =>
      key !== undefined
        ? all.has(key)
        : !recipe.parameters.some((each) =>
          each.role === "egg" && each.position === position &&
          each.key === undefined
        ),
    keysAt: () => [...all],
  };
}
