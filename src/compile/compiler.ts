import {
  type Answer,
  Declaration,
  findLoophole,
  type FixedEgg,
  functionOf,
  nameOf,
  type Parameter,
  pose,
  type Question,
  type Recipe,
  recipeOf,
  withUnsureName,
} from "../discover/mod.ts";
import type { EggHatchingError } from "../errors.ts";
import { append, itemsOf, type List } from "../list.ts";
import { Caller, type Given } from "./caller.ts";
import {
  circular,
  faultAt,
  findFault,
  perCallInNest,
  scopedInNest,
} from "./faults.ts";
import { fill, prepareObjects } from "./fill.ts";
import {
  createFrame,
  createInput,
  type Frame,
  type Hatched,
  type Input,
  parameterOf,
  type Point,
  type Trust,
  type Use,
} from "./frame.ts";
import type { Entry, Graph } from "./graph.ts";
import { invocationOf, needsOf } from "./invocation.ts";
import { Names } from "./names.ts";
import { Node } from "./node.ts";
import { applyOverride, type Overrides } from "./overrides.ts";
import type {
  AskStep,
  Checkpoint,
  Fault,
  LazyStep,
  NodeStep,
  Plan,
  Read,
  Step,
} from "./plan.ts";
import { findsTheSame, usesOf } from "./sharing.ts";

/** All that a plan depends on, besides the functions. */
export interface Settings {
  readonly given: Given;
  readonly overrides: Overrides;
  readonly isSync: boolean;
  /** Set if the values are a nest's. */
  readonly nest: object | undefined;
  /** The egg of a default, if it can be known without asking for it. */
  findEgg(recipe: Recipe, parameter: Parameter): FixedEgg | undefined;
  /** Other calls' nodes are in the graph, and serve only if they would be alike. */
  readonly isExact?: boolean;
}

/** One egg to hatch by itself: a lazy one, or one for a nest. */
export type Errand = Pick<LazyStep, "egg" | "node" | "point">;

/** The point at which a hatched function's call starts. */
export function startOf(recipe: Recipe, graph: Graph): Point {
  const root = new Node(new Declaration(recipe.handle), recipe);
  root.index = graph.size++;
  return { frame: createFrame(root), hatched: undefined };
}

/**
 * Turns functions into steps. It goes through the parameters depth first, with a
 * chain of frames in place of recursion, so that it can stop at a question and
 * go on with the answer. The order never depends on how the steps are run.
 */
export class Compiler {
  readonly graph: Graph;
  /** The graph's entries that are this compiler's own. */
  readonly begun: Entry[] = [];

  readonly #settings: Settings;
  readonly #errand: Errand | undefined;
  readonly #caller: Caller;
  readonly #names: Names;
  /** The nodes from the hatched function down to the frame's, by provider. */
  readonly #path = new Map<object, Node>();
  #frame: Frame;
  #hatched: List<Hatched>;

  #steps: Step[] = [];
  #assumptions: (() => boolean)[] = [];
  #hasEnded = false;

  constructor(settings: Settings, graph: Graph, from: Point | Errand) {
    this.#errand = "point" in from ? from : undefined;
    const point = "point" in from ? from.point : from;
    const nodes = point.frame.node.lineage();
    this.graph = graph;
    this.#settings = settings;
    this.#frame = point.frame;
    this.#hatched = point.hatched;
    this.#caller = new Caller(nodes[0]!.recipe, settings.given, graph);
    this.#names = new Names(this.#caller, this.#path);

    for (const node of nodes) this.#path.set(node.egg.provider, node);
    for (const { input } of itemsOf(point.hatched)) this.#names.add(input);
    if (!this.#errand) graph.restore(point, this.begun);
  }

  get point(): Point {
    return { frame: this.#frame, hatched: this.#hatched };
  }

  /** Every argument that it has read. */
  get reads(): Iterable<Read> {
    return this.#caller.known.values();
  }

  /**
   * The next plan. If the last ended with a question, it needs the answer. A
   * check that has none, or has met a fault, passes over that parameter.
   */
  compile(last?: Step, answer?: Answer): Plan {
    const checkpoints: Checkpoint[] = [];
    const steps: Step[] = this.#steps = [];
    this.#assumptions = [];
    this.#caller.reads = [];
    this.#hasEnded = false;

    if (answer) this.#hear(last as AskStep, answer);
    else if (last) this.#skip();
    while (true) {
      if (steps.length > (checkpoints.at(-1)?.after ?? 0)) {
        if (this.graph.isShared && !this.#hasEnded) this.#end("pause");
        checkpoints.push({ after: steps.length, point: this.point });
      }
      if (this.#hasEnded) break;
      this.#advance();
    }
    return {
      steps,
      reads: this.#caller.reads,
      assumptions: this.#assumptions,
      isReusable: !this.#caller.wasListed && answer?.kind !== "ran" &&
        steps.at(-1)!.kind !== "fault",
      size: this.graph.size,
      checkpoints,
    };
  }

  #skip(): void {
    const frame = this.#frame;
    const parameter = parameterOf(frame)!;
    const isEgg = parameter.role === "egg" ||
      frame === this.#errand?.point.frame;
    if (!isEgg) return this.#moveOn(frame);
    const { egg, recipe } = frame.node;
    const unknown = new Node(egg, recipe);
    unknown.index = UNKNOWN;
    this.#link(unknown, undefined);
  }

  /** Deals with the next parameter, or with the function once all are filled. */
  #advance(): void {
    const frame = this.#frame;
    const parameter = parameterOf(frame);
    if (frame === this.#errand?.point.frame) {
      return this.#hatch(this.#errand.egg);
    }
    if (!parameter) return this.#leave();
    if (this.#needsEgg(parameter)) return this.#takeEgg(parameter);
    // The hatched function's other parameters are its caller's to fill.
    const filled = frame.origin ? fill(frame, parameter, this.#names) : frame;
    if ("code" in filled) this.#fail(filled);
    else this.#moveOn(filled);
  }

  #moveOn(frame: Frame): void {
    this.#frame = { ...frame, cursor: frame.cursor + 1 };
  }

  /** Only the caller of a hatched function that is not strict can replace an egg. */
  #needsEgg({ role, position, key, duty }: Parameter): boolean {
    const { parent, isStrict } = this.#frame.node;
    if (role !== "egg") return false;
    if (parent || isStrict || duty) return true;
    return this.#caller.read(position, key) === undefined;
  }

  #takeEgg(parameter: Parameter): void {
    if (!parameter.binding) return this.#hatch(parameter.fixed!.egg);
    const fixed = this.#settings.findEgg(this.#frame.recipe, parameter);
    if (!fixed) return this.#ask(parameter);
    const { egg, subject } = fixed;
    this.#hatch(egg, { subject, origin: this.point, order: this.graph.size });
  }

  #ask(parameter: Parameter): void {
    const { node, recipe, inputs, objects } = this.#frame;
    const question = pose(recipe, parameter, {
      isProvider: node.parent !== undefined,
      isStrict: node.isStrict,
      isSettled: () => itemsOf(inputs).some(isDefaultEgg),
      needsEgg: (each) => this.#needsEgg(each),
      wouldFill: (each) => this.#names.wouldFill(node, each),
      hasObject: (position) =>
        node.parent
          ? objects.includes(position)
          : this.#caller.read(position) !== undefined,
    });
    if ("revised" in question) {
      this.#assumptions.push(question.holds);
      return this.#refill(question.revised);
    }

    let frame = this.#frame;
    for (const ahead of question.ahead) {
      const filled = fill(frame, ahead, this.#names);
      if ("code" in filled) return this.#fail(filled);
      frame = filled;
    }
    this.#steps.push(askStep(frame, question));
    this.#hasEnded = true;
  }

  #hear(asked: AskStep, answer: Answer): void {
    const frame = this.#frame;
    switch (answer.kind) {
      case "egg":
        return this.#hatch(answer.egg);
      case "revised":
        return this.#refill(answer.recipe);
      case "default":
        if (!answer.flaw) return this.#moveOn(frame);
        return this.#fail(faultAt(frame.node, "invalid", answer.flaw));
      case "ran":
        this.#frame = asked.frame;
        return this.#leave({ ...asked, kind: "conclude", needs: [frame.node] });
    }
  }

  /** Starts the frame again with another recipe, after its `before` eggs. */
  #refill(recipe: Recipe): void {
    const inputs = itemsOf(this.#frame.inputs)
      .filter(({ parameter }) => parameter.duty)
      .reduce<List<Input>>(append, undefined);
    const frame = { ...this.#frame, recipe, inputs, cursor: 0 };
    this.#frame = prepareObjects(frame, this.#names);
    const loophole = recipe.terms?.isStrict && findLoophole(recipe);
    if (loophole) this.#fail(faultAt(frame.node, "invalid", loophole));
  }

  /** Gives the next parameter this egg: a node that there is, or a new one. */
  #hatch(declared: Declaration, trust?: Trust): void {
    const { overrides, isSync, nest } = this.#settings;
    const dependant = this.#frame.node;
    // A lazy egg is replaced when it is hatched.
    const isSpared = declared.lazy ||
      nest !== undefined && overrides.scoped.has(declared.provider);
    const egg = isSpared
      ? declared
      : applyOverride(declared, overrides, this.#path);

    const again = this.#path.get(egg.provider);
    if (again && !egg.lazy) {
      const loop = dependant.lineage().slice(again.depth);
      return this.#fail(circular(dependant, loop), trust);
    }
    const node = this.#createNode(egg, trust);
    if (!node) return;
    const fault = nest && this.#findFaultInNest(node) ||
      (egg.lazy && !isSync ? undefined : findFault(node, isSync));
    if (fault) return this.#fail(fault, trust);
    if (egg.lazy) return this.#defer(node, trust);

    // A hold on its own nest would keep the nest from ever closing.
    const { share } = node.recipe;
    if (nest && share?.nest === nest) return this.#hatch(share.egg, trust);

    const entry = egg.useCache ? this.#findShareable(node) : undefined;
    if (entry) this.#share(entry, node, trust);
    else this.#enter(node, trust);
  }

  #createNode(egg: Declaration, trust: Trust | undefined): Node | undefined {
    const frame = this.#frame;
    const parameter = parameterOf(frame)!;
    const { provider } = egg;
    try {
      const recipe = recipeOf(provider);
      if (provider !== recipe.handle) {
        this.#assumptions.push(keepsMethod(provider, recipe));
      }
      return new Node(egg, recipe, frame.node, parameter);
    } catch (error) {
      const { code, message } = error as EggHatchingError;
      const name = nameOf(egg) || parameter.name || "anonymous";
      this.#fail({ code, message, path: [...frame.node.path(), name] }, trust);
      return undefined;
    }
  }

  #findFaultInNest(node: Node): Fault | undefined {
    const { provider, perCall } = node.egg;
    const { scoped } = this.#settings.overrides;
    if (perCall) return perCallInNest(node);
    if (scoped.size === 0) return;
    const built = this.graph.entriesOf(provider).map(({ node }) => node);
    const replaced = this.graph.findInvolved([node, ...built], scoped);
    return replaced && scopedInNest(node, replaced);
  }

  #defer(node: Node, trust: Trust | undefined): void {
    const { point } = this;
    node.index = this.graph.size++;
    this.graph.add(node, this.begun);
    const egg = new Declaration(node.egg.provider, { lazy: false }, node.egg);
    const { frame } = point;
    this.#steps.push({ kind: "lazy", node, frame, needs: [], egg, point });
    errands.set(node, { egg, node, point });
    this.#link(node, trust);
  }

  #findShareable(wanted: Node): Entry | undefined {
    return this.graph.entriesOf(wanted.egg.provider).find((entry) => {
      const isForeign = entry.begunWith !== this.begun;
      const mustBeAlike = wanted.isStrict ||
        this.#settings.isExact && isForeign;
      // Of a node that is still being compiled, that is found out later.
      if (!mustBeAlike || !entry.frame) return true;
      const uses = usesOf(entry.frame, this.#usesOfEgg);
      return findsTheSame(uses, this.#frame, this.#names);
    });
  }

  readonly #usesOfEgg = (source: Node): readonly Use[] | undefined => {
    if (source.index === UNKNOWN) return [];
    const errand = errands.get(source);
    if (errand) return this.#usesOfLazy(errand);
    const frame = this.graph.entryOf(source)?.frame;
    return frame && usesOf(frame, this.#usesOfEgg);
  };

  /** Compiles a lazy egg on the side, only to see which names it would take. */
  #usesOfLazy(errand: Errand): readonly Use[] | undefined {
    const given: Given = { has: () => true, keysAt: () => [] };
    const settings = { ...this.#settings, given, isExact: true };
    const compiler = new Compiler(settings, this.graph.sketchpad, errand);
    const { kind, node } = compiler.compile().steps.at(-1)!;
    if (kind === "finish") return compiler.#usesOfEgg(node);
    for (const { node } of compiler.begun) compiler.graph.remove(node);
    return undefined;
  }

  #share(entry: Entry, wanted: Node, trust: Trust | undefined): void {
    const { node } = entry;
    const isForeign = entry.begunWith !== this.begun;
    const mayLoop = isForeign && (this.graph.isShared || this.#errand);
    const loop = mayLoop && this.graph.findLoop(this.#dependant(), node);
    if (loop) return this.#fail(circular(wanted.parent!, loop));
    if (isForeign && this.graph.isShared) {
      entry.isBorrowed = true;
      this.#emit("wait", node);
      // What it takes is not known yet, so this egg is looked at again.
      if (!entry.frame) return this.graph.connect(this.#dependant(), node);
    }
    if (wanted.egg.dispose === false) this.#emit("spare", node, []);
    this.#link(node, trust);
  }

  #enter(node: Node, trust: Trust | undefined): void {
    node.index = this.graph.size++;
    this.graph.add(node, this.begun);
    this.graph.connect(this.#dependant(), node);
    this.#path.set(node.egg.provider, node);
    const frame = createFrame(node, this.point, trust);
    this.#frame = prepareObjects(frame, this.#names);
  }

  /** Runs the frame's function, and goes back to its dependant. */
  #leave(conclusion?: AskStep): void {
    const frame = this.#frame;
    const { node, recipe, origin, trust } = frame;
    const invocation = conclusion ? undefined : invocationOf(frame);
    this.#steps.push({
      kind: "open",
      node,
      frame,
      needs: needsOf(frame),
      invocation,
    });
    if (conclusion) this.#steps.push(conclusion);
    if (!origin) return this.#end("finish");

    if (recipe.terms?.idleTimeout && !this.#settings.nest) {
      this.#emit("relay", node);
    }
    this.graph.complete(frame);
    this.#path.delete(node.egg.provider);
    this.#frame = origin.frame;
    this.#link(node, trust, frame);
  }

  /** Makes a node's value that of the next parameter, and moves on. */
  #link(source: Node, trust: Trust | undefined, sourceFrame?: Frame): void {
    const frame = this.#frame;
    if (!sourceFrame) this.graph.connect(this.#dependant(), source);
    if (frame === this.#errand?.point.frame) return this.#end("finish", source);

    const own = parameterOf(frame)!;
    const isSure = frame.recipe.isCertain || own.duty;
    const parameter = isSure ? own : withUnsureName(own);
    const input = createInput(
      frame,
      parameter,
      { index: source.index, source },
      trust,
    );
    this.#names.add(input);
    this.#hatched = append(this.#hatched, { input, frame: sourceFrame });
    if (own.duty) this.#emit(own.duty === "signal" ? "watch" : "wait", source);
    this.#moveOn({
      ...frame,
      inputs: append(frame.inputs, input),
      scope: input.key === undefined ? frame.scope : input,
    });
  }

  /** The node that needs the next egg. A lazy egg's own node stands in between. */
  #dependant(): Node {
    const frame = this.#frame;
    return frame === this.#errand?.point.frame ? this.#errand.node : frame.node;
  }

  #emit(kind: NodeStep["kind"], node: Node, needs = [node]): void {
    this.#steps.push({ kind, node, frame: this.#frame, needs });
  }

  #end(kind: "pause" | "finish", node = this.#frame.node): void {
    this.#emit(kind, node, kind === "finish" ? [node] : []);
    this.#hasEnded = true;
  }

  /** `trust` is that of an egg which is itself at fault. */
  #fail(fault: Fault, trust?: Trust): void {
    const { node } = this.#frame;
    const frame = trust ? createFrame(node, this.point, trust) : this.#frame;
    this.#steps.push({ kind: "fault", node, frame, needs: [], fault });
    this.#hasEnded = true;
  }
}

/** The index of an egg that a check has passed over. */
export const UNKNOWN = -1;

/** What the node of each lazy egg stands for. */
const errands = new WeakMap<Node, Errand>();

function askStep(frame: Frame, question: Question): AskStep {
  const { node } = frame;
  const needs = needsOf(frame, question);
  const invocation = invocationOf(frame);
  return { kind: "ask", node, frame, needs, question, invocation };
}

function isDefaultEgg({ parameter }: Input): boolean {
  return parameter.role === "egg" && !parameter.duty;
}

/** A test may stub a `hatch` method. */
function keepsMethod(provider: object, { handle }: Recipe): () => boolean {
  return () => functionOf(provider) === handle;
}
