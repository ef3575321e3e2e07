/** Compiles one hatched function as its call would, and runs nothing. */
import {
  type AskStep,
  Compiler,
  type CompilerId,
  type DeferredEgg,
  firstSnapshot,
  type Frame,
  type GivenArguments,
  Graph,
  type Node,
  type Overrides,
  type Settings,
  type Snapshot,
  type Step,
} from "../compile/mod.ts";
import {
  type Answer,
  declare,
  type EggPreview,
  type FunctionInfo,
  nestInfo,
  type Parameter,
  readEgg,
} from "../discover/mod.ts";
import type { EggHatchingError } from "../errors.ts";
import type { Keyed } from "../values.ts";

/** What all the dry runs of one `checkEggs` have in common. */
export interface Check {
  readonly overrides: Overrides;
  /** The node that a lazy egg's node, or a `nest.share` node, stands for. */
  readonly targets: WeakMap<Node, Node>;
  /** The nest of each node that opens in one. */
  readonly nests: WeakMap<Node, object>;
  previewOf(info: FunctionInfo, parameter: Parameter): EggPreview | undefined;
}

/**
 * The graphs to compile into: one for each nest, and one for each kind of call.
 */
export type Graphs = Map<object | string, Graph>;

/** The call, or a nest that it reaches. */
interface Lifetime extends Settings {
  readonly graph: Graph;
}

export class DryRun {
  /** Each node that would run, after those that it needs. */
  readonly opened = new Map<Node, { frame: Frame; lifetime: Lifetime }>();
  /** In the order in which a call would meet them. */
  readonly faults: EggHatchingError[] = [];
  /** The questions that only a call can answer. */
  readonly unanswered: AskStep[] = [];
  readonly compilers: Compiler[] = [];
  /** It met a fault, even one that an unanswered question may prevent. */
  hasMetFault = false;

  readonly #check: Check;
  readonly #graphs: Graphs;
  readonly #hasOtherCalls: boolean;
  readonly #lazyEggs = new Map<Node, DeferredEgg>();
  /**
   * Those that a function has been given, in the order in which it could use
   * them.
   */
  readonly #usableLazyEggs = new Map<DeferredEgg, Lifetime>();
  /** The compilers that wait for a nest's value. */
  readonly #waiting: CompilerId[] = [];
  readonly #graphsWithUnknownEggs = new Set<Graph>();

  /**
   * With `graphs`, it reuses the nodes that earlier dry runs have left in them.
   */
  constructor(
    check: Check,
    info: FunctionInfo,
    given: GivenArguments,
    graphs?: Graphs,
  ) {
    this.#check = check;
    this.#graphs = graphs ?? new Map();
    this.#hasOtherCalls = graphs !== undefined;

    const { isSync, strict } = info.options!;
    const lifetime = this.#lifetimeOf(`${isSync} ${strict}`, given, isSync);
    const start = this.#catchFault(() => firstSnapshot(info, lifetime.graph));
    if (start) this.#compile(lifetime, start);
    // The loop goes on to the lazy eggs that it finds.
    for (const [egg, lifetime] of this.#usableLazyEggs) {
      this.#compile(lifetime, egg, egg.node);
    }
  }

  #lifetimeOf(
    key: object | string,
    given: GivenArguments,
    isSync: boolean,
  ): Lifetime {
    const check = this.#check;
    const nest = typeof key === "string" ? undefined : key;
    const graph = this.#graphs.get(key) ?? new Graph(0, nest !== undefined);
    this.#graphs.set(key, graph);
    const findEgg: Settings["readEgg"] = (info, parameter) =>
      check.previewOf(info, parameter)?.fixed;
    return {
      graph,
      given,
      overrides: check.overrides,
      isSync,
      nest,
      findEgg,
      readEgg: findEgg,
      isReady: (node) => check.nests.has(node),
      waiting: this.#waiting,
      comparesNames: this.#hasOtherCalls,
    };
  }

  /**
   * Goes on past faults and unknown eggs. The result is the target of
   * `standIn`.
   */
  #compile(
    lifetime: Lifetime,
    from: Snapshot | DeferredEgg,
    standIn?: Node,
  ): void {
    const compiler = new Compiler(lifetime, lifetime.graph, from);
    this.compilers.push(compiler);
    let last: Step | undefined;
    let answer: Answer | undefined;
    // Past a limit, a graph may go on without end.
    while (this.faults.at(-1)?.code !== "depth") {
      const { steps } = compiler.compile(last, answer);
      this.#waiting.push(compiler.entries);
      for (const step of steps) this.#takeStep(lifetime, step);
      this.#waiting.pop();
      const end = steps.at(-1)!;
      if (end.kind === "finish") {
        if (standIn) this.#check.targets.set(standIn, end.node);
        return;
      }
      last = end.kind === "pause" ? undefined : end;
      answer = end.kind === "ask" ? this.#answer(lifetime, end) : undefined;
    }
  }

  #takeStep(lifetime: Lifetime, step: Step): void {
    const { node, frame } = step;
    if (step.kind === "lazy") this.#lazyEggs.set(node, step);
    if (step.kind === "fault") {
      this.hasMetFault = true;
      // An unknown egg may give the name, though not to a strict node.
      const isUnsure = step.error.code === "missing" && !node.isStrict &&
        this.#graphsWithUnknownEggs.has(lifetime.graph);
      if (!isUnsure) this.faults.push(step.error);
    }
    for (const source of step.needs) {
      const egg = this.#lazyEggs.get(source);
      if (egg) this.#usableLazyEggs.set(egg, lifetime);
    }
    if (step.kind !== "open") return;
    this.opened.set(node, { frame, lifetime });
    if (node.info.share) this.#buildInNest(node);
    if (lifetime.nest) this.#check.nests.set(node, lifetime.nest);
  }

  /** Compiles what a nest would for a provider that `nest.share` made. */
  #buildInNest(node: Node): void {
    const { egg, nest } = node.info.share!;
    const lifetime = this.#lifetimeOf(nest, {
      has: (_, name) => (nest.context as Keyed)[name!] !== undefined,
      keysAt: () => Object.keys(nest.context),
    }, false);
    const snapshot = firstSnapshot(nestInfo(), lifetime.graph);
    this.#compile(lifetime, { egg, snapshot, node: snapshot.frame.node }, node);
  }

  #answer({ graph }: Lifetime, step: AskStep): Answer | undefined {
    const { question: { info, parameter, isProbed }, node } = step;
    const preview = this.#check.previewOf(info, parameter);
    if (preview) {
      const egg = this.#catchFault(() =>
        declare(preview.argument, preview.flags, node)
      );
      return egg && { kind: "egg", egg };
    }
    // A member of `this` that is no provider yet may be one by the time of a
    // call.
    const { provider } = node.egg;
    const member = typeof provider === "object" && isProbed &&
      readEgg(info, parameter, provider);
    if (member) return { kind: "egg", egg: member.egg };
    this.unanswered.push(step);
    this.#graphsWithUnknownEggs.add(graph);
    return undefined;
  }

  #catchFault<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.hasMetFault = true;
      this.faults.push(error as EggHatchingError);
      return undefined;
    }
  }
}
