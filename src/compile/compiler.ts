import {
  type Answer,
  Declaration,
  findStrictViolation,
  type FunctionInfo,
  functionOf,
  type Parameter,
  readEgg,
  withUnsureName,
} from "../discover/mod.ts";
import { EggHatchingError } from "../errors.ts";
import { append, itemsOf, type List } from "../list.ts";
import { ArgumentReader } from "./arguments.ts";
import { createAskStep, needsEgg } from "./ask.ts";
import { chooseNode } from "./choose.ts";
import {
  checkRunCount,
  checkRunnable,
  circularFault,
  faultAt,
} from "./faults.ts";
import { fill, prepareObjects } from "./fill.ts";
import {
  type AssumedEgg,
  createFrame,
  createInput,
  type Frame,
  type Input,
  parameterOf,
  type Snapshot,
} from "./frame.ts";
import type { Graph, GraphEntry } from "./graph.ts";
import { invocationOf, needsOf } from "./invocation.ts";
import { Names } from "./names.ts";
import { Node } from "./node.ts";
import type { AskStep, DeferredEgg, Plan, SimpleStep, Step } from "./plan.ts";
import type { Settings } from "./settings.ts";
import { findsTheSame, usesOf } from "./sharing.ts";

/** The steps after which nothing more can be known until they have run. */
const LAST_STEPS: readonly unknown[] = ["finish", "ask", "fault", "pause"];

const lazyEggs = new WeakMap<Node, DeferredEgg>();

/** The state in which a hatched function's call starts. Throws if none can. */
export function firstSnapshot(info: FunctionInfo, graph: Graph): Snapshot {
  const root = new Node(new Declaration(info.outerFn), info);
  checkRunnable(root, info.options?.isSync ?? false);
  root.index = graph.size++;
  return { frame: createFrame(root), eggs: undefined };
}

/**
 * Turns functions into steps. It goes through the parameters depth first: it
 * enters an egg's provider, fills its parameters, adds the step that opens it,
 * and returns to the dependant. It keeps frames in place of recursing, so that
 * it can stop at a question and go on later.
 */
export class Compiler {
  readonly graph: Graph;
  /** The entries that it has added to the graph. */
  readonly entries: GraphEntry[] = [];
  /** The entries of other attempts that it has used. */
  readonly borrowed: GraphEntry[] = [];
  readonly reader: ArgumentReader;
  /** Set if it compiles just this egg, and not a whole call. */
  readonly deferred: DeferredEgg | undefined;

  readonly #settings: Settings;
  readonly #names: Names;
  /** The nodes from the hatched function down to the frame's, by provider. */
  readonly #path = new Map<object, Node>();
  #frame: Frame;
  #eggs: Snapshot["eggs"];
  #plan!: Plan;
  /**
   * Set while the next parameter's egg is a fixed one, whose provider is
   * assumed.
   */
  #assumed: AssumedEgg | undefined;
  #hasLazyEgg = false;

  constructor(settings: Settings, graph: Graph, from: Snapshot | DeferredEgg) {
    const snapshot = "snapshot" in from ? from.snapshot : from;
    const nodes = snapshot.frame.node.lineage();
    this.graph = graph;
    this.reader = new ArgumentReader(nodes[0]!.info, settings.given, graph);
    this.#settings = settings;
    this.#names = new Names(this.reader, this.#path);
    this.#frame = snapshot.frame;
    this.#eggs = snapshot.eggs;

    for (const node of nodes) this.#path.set(node.egg.provider, node);
    for (const { input } of itemsOf(snapshot.eggs)) {
      this.#names.add(input);
      this.#hasLazyEgg ||= input.source!.egg.lazy;
    }
    if ("snapshot" in from) this.deferred = from;
    else graph.restore(snapshot, this.entries);
  }

  /**
   * The next plan. If the `last` step was a question, it needs the answer. With
   * no answer it skips that parameter, which is how `checkEggs` goes on past a
   * fault.
   */
  compile(last?: Step, answer?: Answer): Plan {
    const plan: Plan = this.#plan = this.reader.plan = {
      steps: [],
      reads: [],
      assumptions: [],
      checkpoints: [],
      isReusable: true,
      size: 0,
    };
    do {
      this.#assumed = undefined;
      try {
        if (!last) this.#advance();
        else if (answer) this.#takeAnswer(last as AskStep, answer);
        else this.#skip();
      } catch (error) {
        if (!(error instanceof EggHatchingError)) throw error;
        this.#addFault(error);
      }
      last = undefined;
      this.#addCheckpoint();
    } while (!this.#hasEnded);
    plan.size = this.graph.size;
    return plan;
  }

  /**
   * Deals with the next parameter, or with the function once all are filled.
   */
  #advance(): void {
    const frame = this.#frame;
    const parameter = parameterOf(frame);
    if (this.#isAtDeferredEgg) return this.#addEgg(this.deferred!.egg);
    if (!parameter) return this.#leave();
    if (needsEgg(frame, parameter, this.reader)) {
      return this.#findEgg(parameter);
    }

    // The hatched function's other parameters are its caller's to fill.
    const filled = frame.parent ? fill(frame, parameter, this.#names) : frame;
    this.#connectNames(filled);
    this.#moveOn(filled);
  }

  /**
   * An egg is listed in a table or an option, or is fixed, or has to be asked
   * for.
   */
  #findEgg(parameter: Parameter): void {
    if (!parameter.binding) return this.#addEgg(parameter.fixed!.egg);
    const fixed = this.#settings.findEgg(
      this.#frame.info,
      parameter,
      this.#hasLazyEgg,
    );
    if (fixed) {
      this.#assumed = { argument: fixed.argument, snapshot: this.#snapshot };
      return this.#addEgg(fixed.egg);
    }

    const step = createAskStep(this.#frame, this.#names, this.reader);
    if ("revised" in step) {
      this.#plan.assumptions.push(step.holds);
      return this.#restartFrame(step.revised);
    }
    this.#connectNames(step.frame);
    this.#plan.steps.push(step);
  }

  /**
   * Gives the next parameter this egg: from a node that there is, or a new one.
   */
  #addEgg(egg: Declaration): void {
    const { graph } = this;
    const node = chooseNode(
      egg,
      this.#frame,
      this.#path,
      graph,
      this.#settings,
    );
    if (node.egg.provider !== node.info.outerFn || node.info.isCurrent) {
      this.#plan.assumptions.push(isStillSameFunction(node));
    }
    const dependant = graph.entryOf(this.#dependant);
    dependant?.declared.add(egg.provider);
    if (dependant) dependant.mayNeed = undefined;

    const { provider, useCache, lazy } = node.egg;
    const others = useCache && !lazy ? graph.entriesOf(provider) : [];
    const shared = others.find((entry) => this.#canShare(entry, node));
    if (shared) return this.#share(shared, node);

    checkRunCount(node, this.entries.length, others.length);
    node.index = graph.size++;
    graph.add(node, this.entries);
    if (lazy) this.#defer(node);
    else this.#enter(node);
  }

  /** Starts on a provider's parameters. */
  #enter(node: Node): void {
    this.graph.connect(this.#dependant, node);
    this.#path.set(node.egg.provider, node);
    const frame = createFrame(node, this.#snapshot, this.#assumed);
    this.#frame = prepareObjects(frame, this.#names);
  }

  /**
   * Adds the step that calls the frame's function, and returns to its
   * dependant.
   */
  #leave(...followingSteps: Step[]): void {
    const frame = this.#frame;
    const { node, info, parent } = frame;
    const invocation = invocationOf(frame);
    const needs = needsOf(frame);
    this.#plan.steps.push(
      { kind: "open", node, frame, needs, invocation },
      ...followingSteps,
    );
    if (!parent) return this.#addStep("finish", node);

    const holdsStreams = info.options?.idleTimeout && !this.#settings.nest;
    if (holdsStreams) this.#addStep("holdStream", node);
    this.graph.complete(frame);
    this.#path.delete(node.egg.provider);
    this.#frame = parent.frame;
    this.#assumed = frame.assumed;
    this.#link(node, frame);
  }

  /** Makes a node's value that of the next parameter, and moves on. */
  #link(source: Node, sourceFrame?: Frame): void {
    const frame = this.#frame;
    this.graph.connect(this.#dependant, source);
    if (this.#isAtDeferredEgg) return this.#addStep("finish", source);

    const own = parameterOf(frame)!;
    const parameter = frame.info.isCertain || own.option
      ? own
      : withUnsureName(own);
    const { index } = source;
    const input = createInput(
      frame,
      parameter,
      { index, source },
      own.key,
      this.#assumed,
    );
    this.#names.add(input);
    this.#eggs = append(this.#eggs, { input, frame: sourceFrame });
    if (own.option) this.#addStep(own.option, source);
    this.#moveOn({
      ...frame,
      inputs: append(frame.inputs, input),
      keyScope: own.key === undefined ? frame.keyScope : input,
    });
  }

  #moveOn(frame: Frame): void {
    this.#frame = { ...frame, cursor: frame.cursor + 1 };
  }

  // Questions

  #takeAnswer(step: AskStep, answer: Answer): void {
    const frame = this.#frame = { ...this.#frame, asked: step.question };
    switch (answer.kind) {
      case "egg":
        return this.#addEgg(answer.egg);
      case "revised":
        return this.#restartFrame(answer.info);
      case "default":
        if (answer.problem) {
          throw faultAt(frame.node, answer.problem);
        }
        return this.#moveOn(frame);
      case "ran":
        this.#frame = step.frame;
        return this.#leave({ ...step, kind: "conclude", needs: [frame.node] });
    }
  }

  /** Leaves the next parameter without a value. An egg still gives its name. */
  #skip(): void {
    const frame = this.#frame;
    const isEgg = this.#isAtDeferredEgg || parameterOf(frame)!.role === "egg";
    if (isEgg) this.#link(new Node(frame.node.egg, frame.info));
    else this.#moveOn(frame);
  }

  /** Starts the frame again with other eggs. Those of its options stay. */
  #restartFrame(info: FunctionInfo): void {
    const inputs = itemsOf(this.#frame.inputs)
      .filter(({ parameter }) => parameter.option)
      .reduce<List<Input>>(append, undefined);
    const frame: Frame = {
      ...this.#frame,
      info,
      inputs,
      cursor: 0,
      asked: undefined,
    };
    this.#frame = prepareObjects(frame, this.#names);
    const violation = frame.node.isStrict && findStrictViolation(info);
    if (violation) throw faultAt(frame.node, violation);
  }

  // Sharing one run between eggs

  #canShare(entry: GraphEntry, wanted: Node): boolean {
    const isOtherCall = this.#settings.comparesNames &&
      entry.addedBy !== this.entries;
    if (!wanted.isStrict && !isOtherCall) return true;
    // The entry's node is unfinished, so its names are not known. Share it,
    // unless it waits for this egg's dependant: then it sees other names.
    if (!entry.frame) {
      return !this.graph.findCycle(this.#dependant, entry.node, true);
    }
    const uses = usesOf(entry, this.graph, this.#previewLazyEgg);
    return findsTheSame(uses, this.#frame, this.#names, !isOtherCall);
  }

  #share(entry: GraphEntry, wanted: Node): void {
    const { node, addedBy } = entry;
    if (this.graph.isShared && addedBy !== this.entries) {
      entry.borrowers.add(this.entries);
      this.borrowed.push(entry);
      if (!this.#settings.isReady(node)) {
        if (this.#settings.waiting.includes(addedBy)) {
          throw circularFault(this.#frame.node, [node]);
        }
        if (!entry.frame && wanted.isStrict) return this.#waitAndRetry(node);
        this.#connectUnlessCircular(this.#dependant, node);
        this.#addStep("wait", node);
        // If its attempt fails, this egg may have to be compiled again.
        if (!entry.frame) return;
      }
    }
    if (wanted.egg.dispose === false) this.#addStep("keepOpen", node, []);
    this.#link(node);
  }

  /**
   * Waits for another attempt's node, whose names decide whether it is shared.
   */
  #waitAndRetry(node: Node): void {
    const dependant = this.#dependant;
    const entry = this.graph.entryOf(dependant);
    if (entry) entry.mayNeed = node;
    const wouldDeadlock = (): boolean =>
      !!this.graph.findCycle(dependant, node, true);
    this.#plan.steps.push({
      kind: "wait",
      node,
      frame: this.#frame,
      needs: [node],
      wouldDeadlock,
    });
  }

  // Lazy eggs

  /** Gives a lazy egg's node the step that makes its function. */
  #defer(node: Node): void {
    const egg = new Declaration(node.egg.provider, { lazy: false }, node.egg);
    const deferred = { egg, node, snapshot: this.#snapshot };
    this.#plan.steps.push({
      kind: "lazy",
      frame: this.#frame,
      needs: [],
      ...deferred,
    });
    lazyEggs.set(node, deferred);
    this.#hasLazyEgg = true;
    this.#link(node);
  }

  /**
   * Compiles a lazy egg without running it, to see which names it would take.
   */
  readonly #previewLazyEgg = (lazy: Node, graph: Graph): Node | undefined => {
    const { assumptions } = this.#plan;
    const compiler = new Compiler(
      {
        ...this.#settings,
        comparesNames: true,
        given: {
          // Sharing must not depend on which keys the caller sent. Positions do
          // count.
          has: (position, key) =>
            key !== undefined || this.reader.has(position),
          keysAt: () => [],
        },
        findEgg: (info, parameter) => {
          const found = this.#settings.readEgg(info, parameter);
          assumptions.push(isStillSameEgg(info, parameter, found?.argument));
          return found;
        },
      },
      graph,
      lazyEggs.get(lazy)!,
    );
    const plan = compiler.compile();
    for (const assumption of plan.assumptions) assumptions.push(assumption);
    const { kind, node } = plan.steps.at(-1)!;
    if (kind === "finish") return node;
    for (const { node } of compiler.entries) graph.remove(node);
    return undefined;
  };

  /** A value that is taken by name can form a cycle through a lazy egg. */
  #connectNames({ node, inputs }: Frame): void {
    if (!this.graph.isShared) return;
    for (const { source } of itemsOf(inputs, this.#frame.inputs)) {
      if (source && !this.#settings.isReady(source)) {
        this.#connectUnlessCircular(node, source);
      }
    }
  }

  #connectUnlessCircular(dependant: Node, source: Node): void {
    const cycle = this.graph.findCycle(dependant, source);
    if (cycle) throw circularFault(this.#frame.node, cycle);
    this.graph.connect(dependant, source);
  }

  get #isAtDeferredEgg(): boolean {
    return this.#frame === this.deferred?.snapshot.frame;
  }

  /**
   * The node that needs the next egg. A lazy egg's own node stands in between.
   */
  get #dependant(): Node {
    return this.#isAtDeferredEgg ? this.deferred!.node : this.#frame.node;
  }

  // Writing the plan

  get #snapshot(): Snapshot {
    return { frame: this.#frame, eggs: this.#eggs };
  }

  get #hasEnded(): boolean {
    return LAST_STEPS.includes(this.#plan.steps.at(-1)?.kind);
  }

  #addStep(kind: SimpleStep["kind"], node: Node, needs = [node]): void {
    this.#plan.steps.push({ kind, node, frame: this.#frame, needs });
  }

  #addFault(error: EggHatchingError): void {
    const { node } = this.#frame;
    // If the egg itself is at fault, its variable may hold a better one by now.
    const frame = this.#assumed
      ? createFrame(node, this.#snapshot, this.#assumed)
      : this.#frame;
    this.#plan.steps.push({ kind: "fault", node, frame, needs: [], error });
    this.#plan.isReusable = false;
  }

  #addCheckpoint(): void {
    const { steps, checkpoints } = this.#plan;
    if (steps.length === (checkpoints.at(-1)?.after ?? 0)) return;
    if (this.graph.isShared && !this.#hasEnded) {
      this.#addStep("pause", this.#frame.node, []);
    }
    checkpoints.push({ after: steps.length, snapshot: this.#snapshot });
  }
}

// These closures are made out here, so that a plan does not keep its compiler
// alive.

/** A test may stub a `hatch` method, or give a mock another implementation. */
function isStillSameFunction({ egg, info }: Node): () => boolean {
  return () =>
    functionOf(egg.provider) === info.outerFn && (info.isCurrent?.() ?? true);
}

function isStillSameEgg(
  info: FunctionInfo,
  parameter: Parameter,
  argument: unknown,
): () => boolean {
  return () => readEgg(info, parameter)?.argument === argument;
}
