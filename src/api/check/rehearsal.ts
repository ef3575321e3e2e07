/** Compiles one hatched function as its call would, and runs nothing. */
import {
  type AskStep,
  Compiler,
  type Entry,
  type Errand,
  type Fault,
  findFault,
  type Frame,
  type Given,
  Graph,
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
  type Peek,
  readMember,
  type Recipe,
  type Share,
} from "../../discover/mod.ts";
import type { EggHatchingError } from "../../errors.ts";
import type { Keyed } from "../../values.ts";

/** What all the rehearsals of one check have in common. */
export interface Check {
  readonly overrides: Overrides;
  readonly peek: Peek;
  /** The node that a lazy egg's node, or a shared provider's, stands for. */
  readonly targets: WeakMap<Node, Node>;
  /** The nest of each node that has opened in one. */
  readonly nests: WeakMap<Node, object>;
}

/** The graphs to compile into: by nest, or by the kind of call. */
export type Graphs = Map<object | string, Graph>;

/** The call, or a nest that it reaches. */
export interface Site extends Settings {
  readonly graph: Graph;
}

export class Rehearsal {
  /** Each node that would run, after those that it needs. */
  readonly opened = new Map<Node, { frame: Frame; site: Site }>();
  /** In the order in which a call would meet them. */
  readonly faults: Fault[] = [];
  /** The questions that only a call can answer. */
  readonly unseen: AskStep[] = [];
  /** It met a fault, even one that an unseen egg may prevent. */
  hasStumbled = false;

  readonly #check: Check;
  readonly #graphs: Graphs;
  readonly #isExact: boolean;
  readonly #compilers: Compiler[] = [];
  readonly #errands = new Map<Node, Errand>();
  /** In the order in which the functions that can hatch them would run. */
  readonly #lazyEggs = new Map<Errand, Site>();
  /** The entries of the compilers that have stopped at a shared provider. */
  readonly #waiting: Entry[][] = [];
  readonly #withUnseen = new Set<Graph>();

  /** With `graphs`, it borrows from those who have compiled into them before. */
  constructor(check: Check, recipe: Recipe, given: Given, graphs?: Graphs) {
    this.#check = check;
    this.#graphs = graphs ?? new Map();
    this.#isExact = graphs !== undefined;

    const { isSync, isStrict } = recipe.terms!;
    const site = this.#siteOf(`${isSync} ${isStrict}`, given, isSync);
    const start = startOf(recipe, site.graph);
    const fault = findFault(start.frame.node, isSync);
    if (fault) this.#stumble(fault);
    else this.#compile(site, start);
    // The loop goes on to the lazy eggs that it finds.
    for (const [errand, site] of this.#lazyEggs) {
      const target = this.#compile(site, errand);
      if (target) check.targets.set(errand.node, target);
    }
  }

  /** What it has added to the graphs. */
  *entries(): Iterable<[Graph, Entry]> {
    for (const { graph, begun } of this.#compilers) {
      for (const entry of begun) yield [graph, entry];
    }
  }

  #siteOf(owner: object | string, given: Given, isSync: boolean): Site {
    const { overrides, peek, nests } = this.#check;
    const nest = typeof owner === "string" ? undefined : owner;
    const graph = this.#graphs.get(owner) ?? new Graph(0, nest !== undefined);
    this.#graphs.set(owner, graph);
    const findEgg: Site["readEgg"] = (recipe, parameter) =>
      peek.at(recipe).get(parameter)?.fixed;
    return {
      graph,
      given,
      overrides,
      isSync,
      isExact: this.#isExact,
      nest,
      waiting: this.#waiting,
      isReady: (node) => nests.has(node),
      findEgg,
      readEgg: findEgg,
    };
  }

  /** Goes on past faults and unseen eggs. Gives the node of the result. */
  #compile(site: Site, from: Point | Errand): Node | undefined {
    const compiler = new Compiler(site, site.graph, from);
    this.#compilers.push(compiler);
    let last: Step | undefined;
    let answer: Answer | undefined;
    // Beyond the limit of depth, a graph may branch without end.
    while (this.faults.at(-1)?.code !== "depth") {
      const { steps } = compiler.compile(last, answer);
      this.#waiting.push(compiler.begun);
      for (const step of steps) this.#note(site, step);
      this.#waiting.pop();
      const end = steps.at(-1)!;
      if (end.kind === "finish") return end.node;
      last = end.kind === "pause" ? undefined : end;
      answer = end.kind === "ask" ? this.#answer(site, end) : undefined;
    }
    return undefined;
  }

  #note(site: Site, step: Step): void {
    const { node, frame } = step;
    if (step.kind === "lazy") this.#errands.set(node, step);
    if (step.kind === "fault") {
      // An unseen egg may give the name, but not to a strict node.
      const isExcused = step.fault.code === "missing" && !node.isStrict &&
        this.#withUnseen.has(site.graph);
      this.#stumble(isExcused ? undefined : step.fault);
    }
    for (const source of step.needs) {
      const errand = this.#errands.get(source);
      if (errand) this.#lazyEggs.set(errand, site);
    }
    if (step.kind !== "open") return;
    this.opened.set(node, { frame, site });
    if (node.recipe.share) this.#build(node, node.recipe.share);
    if (site.nest) this.#check.nests.set(node, site.nest);
  }

  /** Compiles what a nest would for a shared provider. */
  #build(node: Node, share: Share): void {
    const { egg, nest } = share;
    const site = this.#siteOf(nest, {
      has: (_, key) => (nest.context as Keyed)[key!] !== undefined,
      keysAt: () => Object.keys(nest.context),
    }, false);
    const point = startOf(nestRecipe(), site.graph);

    const target = this.#compile(site, { egg, point, node: point.frame.node });
    if (target) this.#check.targets.set(node, target);
  }

  #answer(site: Site, step: AskStep): Answer | undefined {
    const { question, invocation, node } = step;
    const seen = this.#check.peek.at(question.recipe).get(question.parameter);
    try {
      const answer: Answer | undefined = seen
        ? { kind: "egg", egg: declare(seen.subject, seen.flags) }
        : readMember(question, invocation, invocation.receiver);
      if (answer) return answer;
    } catch (error) {
      // A member that is no provider yet may be one by the time of a call.
      if (seen) {
        const { code, message } = error as EggHatchingError;
        this.#stumble({ code, message, path: node.path() });
        return undefined;
      }
    }
    this.unseen.push(step);
    this.#withUnseen.add(site.graph);
    return undefined;
  }

  #stumble(fault: Fault | undefined): void {
    this.hasStumbled = true;
    if (fault) this.faults.push(fault);
  }
}
