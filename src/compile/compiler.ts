import {
  type Answer,
  Declaration,
  findLoophole,
  functionOf,
  type Parameter,
  readEgg,
  type Recipe,
  withUnsureName,
} from "../discover/mod.ts";
import { append, itemsOf, type List } from "../list.ts";
import { needsEgg, prepareAsking } from "./asking.ts";
import { Caller, type Given } from "./caller.ts";
import { chooseNode } from "./choose.ts";
import { Draft } from "./draft.ts";
import { circular, faultAt, findExcess } from "./faults.ts";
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
} from "./frame.ts";
import type { Entry, Graph } from "./graph.ts";
import { invocationOf, needsOf } from "./invocation.ts";
import { Names } from "./names.ts";
import { Node, UNKNOWN } from "./node.ts";
import type { AskStep, Errand, Fault, Plan, Read, Step } from "./plan.ts";
import type { Settings } from "./settings.ts";
import { findsTheSame, noteLazy, type Sketcher, usesOf } from "./sharing.ts";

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
  readonly #borrowed: Entry[] = [];
  readonly #path = new Map<object, Node>();
  #frame: Frame;
  #hatched: List<Hatched>;
  #draft = new Draft();
  #hasLazyEgg = false;

  constructor(settings: Settings, graph: Graph, from: Point | Errand) {
    const point = "point" in from ? from.point : from;
    const nodes = point.frame.node.lineage();
    this.graph = graph;
    this.#settings = settings;
    this.#errand = "point" in from ? from : undefined;
    this.#frame = point.frame;
    this.#hatched = point.hatched;
    this.#caller = new Caller(nodes[0]!.recipe, settings.given, graph);
    this.#names = new Names(this.#caller, this.#path);

    for (const node of nodes) this.#path.set(node.egg.provider, node);
    for (const { input } of itemsOf(point.hatched)) {
      this.#names.add(input);
      this.#hasLazyEgg ||= input.source!.egg.lazy;
    }
    if (!this.#errand) graph.restore(point, this.begun);
  }

  /** Every argument that it has read. */
  get reads(): Iterable<Read> {
    return this.#caller.reads.values();
  }

  /**
   * The next plan. If the last ended with a question, it needs the answer. A
   * check that has none, or has met a fault, passes over that parameter.
   */
  compile(last?: Step, answer?: Answer): Plan {
    const draft = new Draft();
    this.#draft = draft;
    this.#caller.draft = draft;

    if (answer) this.#hear(last as AskStep, answer);
    else if (last) this.#skip();
    this.#markProgress();
    while (!draft.hasEnded) {
      this.#advance();
      this.#markProgress();
    }
    const { steps, reads, assumptions, isReusable, checkpoints } = draft;
    const { size } = this.graph;
    return { steps, reads, assumptions, isReusable, size, checkpoints };
  }

  /** Takes the last traces of a failed attempt out of the graph. */
  forget(): void {
    for (const { borrowers } of this.#borrowed) borrowers.delete(this.begun);
    this.graph.dropRemovedNeeds(this.#errand!.node);
  }

  get #point(): Point {
    return { frame: this.#frame, hatched: this.#hatched };
  }

  /** Whether the next egg is the errand's own. */
  get #isAtErrand(): boolean {
    return this.#frame === this.#errand?.point.frame;
  }

  /** The node that needs the next egg. A lazy egg's own node stands in between. */
  get #dependant(): Node {
    return this.#isAtErrand ? this.#errand!.node : this.#frame.node;
  }

  #markProgress(): void {
    const draft = this.#draft;
    if (!draft.hasNewSteps) return;
    if (this.graph.isShared && !draft.hasEnded) {
      draft.add("pause", this.#frame.node, this.#frame);
    }
    draft.mark(this.#point);
  }

  /** Deals with the next parameter, or with the function once all are filled. */
  #advance(): void {
    const frame = this.#frame;
    const parameter = parameterOf(frame);
    if (this.#isAtErrand) return this.#hatch(this.#errand!.egg);
    if (!parameter) return this.#leave();
    if (needsEgg(frame, parameter, this.#caller)) {
      return this.#takeEgg(parameter);
    }

    // The hatched function's other parameters are its caller's to fill.
    const filled = frame.origin ? fill(frame, parameter, this.#names) : frame;
    if ("code" in filled) return this.#fail(filled);
    const fault = this.#connectNames(filled);
    if (fault) this.#fail(fault);
    else this.#moveOn(filled);
  }

  /** In a concurrent call, a name's value may wait for this node through a lazy egg. */
  #connectNames({ node, inputs }: Frame): Fault | undefined {
    if (!this.graph.isShared) return undefined;
    for (const { source } of itemsOf(inputs, this.#frame.inputs)) {
      if (!source || this.#settings.isReady(source)) continue;
      const loop = this.graph.findLoop(node, source);
      if (loop) return circular(node, loop);
      this.graph.connect(node, source);
    }
    return undefined;
  }

  #moveOn(frame: Frame): void {
    this.#frame = { ...frame, cursor: frame.cursor + 1 };
  }

  /** An egg is given by a table or an option, or is fixed, or has to be asked for. */
  #takeEgg(parameter: Parameter): void {
    if (!parameter.binding) return this.#hatch(parameter.fixed!.egg);
    const fixed = this.#settings
      .findEgg(this.#frame.recipe, parameter, this.#hasLazyEgg);
    if (fixed) {
      const { egg, subject } = fixed;
      return this.#hatch(egg, { subject, origin: this.#point });
    }

    const asking = prepareAsking(this.#frame, this.#names, this.#caller);
    if ("code" in asking) this.#fail(asking);
    else if ("kind" in asking) {
      const fault = this.#connectNames(asking.frame);
      if (fault) this.#fail(fault);
      else this.#draft.steps.push(asking);
    } else {
      this.#draft.assumptions.push(asking.holds);
      this.#refill(asking.revised);
    }
  }

  #hear(asked: AskStep, answer: Answer): void {
    const frame = { ...this.#frame, asked: asked.question };
    this.#frame = frame;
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

  #skip(): void {
    const frame = this.#frame;
    const isEgg = this.#isAtErrand || parameterOf(frame)!.role === "egg";
    if (!isEgg) return this.#moveOn(frame);
    const unknown = new Node(frame.node.egg, frame.node.recipe);
    unknown.index = UNKNOWN;
    this.#link(unknown, undefined);
  }

  /** Starts the frame again with another recipe, after its `before` eggs. */
  #refill(recipe: Recipe): void {
    const inputs = itemsOf(this.#frame.inputs)
      .filter(({ parameter }) => parameter.duty)
      .reduce<List<Input>>(append, undefined);
    const frame: Frame = {
      ...this.#frame,
      recipe,
      inputs,
      cursor: 0,
      asked: undefined,
    };
    this.#frame = prepareObjects(frame, this.#names);
    const loophole = frame.node.isStrict && findLoophole(recipe);
    if (loophole) this.#fail(faultAt(frame.node, "invalid", loophole));
  }

  /** Gives the next parameter this egg: a node that there is, or a new one. */
  #hatch(declared: Declaration, trust?: Trust): void {
    const template = this.#settings.templateOf?.(declared.provider);
    const egg = template ? new Declaration(template, declared) : declared;
    if (template) this.#draft.isReusable = false;

    const node = chooseNode(
      egg,
      this.#frame,
      this.#path,
      this.graph,
      this.#settings,
    );
    if ("code" in node) return this.#fail(node, trust);
    if (node.egg.provider !== node.recipe.handle || node.recipe.isCurrent) {
      this.#draft.assumptions.push(keepsRecipe(node));
    }
    this.graph.entryOf(this.#dependant)?.declared.add(egg.provider);
    if (node.egg.lazy) return this.#defer(node, trust);

    const entry = node.egg.useCache ? this.#findShareable(node) : undefined;
    if (entry) return this.#share(entry, node, trust);
    const variants = this.graph.entriesOf(node.egg.provider);
    const excess = findExcess(node, this.begun.length, variants.length);
    if (excess) this.#fail(excess, trust);
    else this.#enter(node, trust);
  }

  #enter(node: Node, trust: Trust | undefined): void {
    node.index = this.graph.size++;
    this.graph.add(node, this.begun);
    this.graph.connect(this.#dependant, node);
    this.#path.set(node.egg.provider, node);
    const frame = createFrame(node, this.#point, trust);
    this.#frame = prepareObjects(frame, this.#names);
  }

  /** Runs the frame's function, and goes back to its dependant. */
  #leave(conclusion?: AskStep): void {
    const draft = this.#draft;
    const frame = this.#frame;
    const { node, recipe, origin, trust } = frame;
    const invocation = invocationOf(frame);
    draft.steps.push({
      kind: "open",
      node,
      frame,
      needs: needsOf(frame),
      invocation,
    });
    if (conclusion) draft.steps.push(conclusion);
    if (!origin) return draft.add("finish", node, frame);

    const holdsStreams = recipe.terms?.idleTimeout !== undefined;
    if (holdsStreams && !this.#settings.nest) draft.add("relay", node, frame);
    this.graph.complete(frame);
    this.#path.delete(node.egg.provider);
    this.#frame = origin.frame;
    this.#link(node, trust, frame);
  }

  /** Makes a node's value that of the next parameter, and moves on. */
  #link(source: Node, trust: Trust | undefined, sourceFrame?: Frame): void {
    const frame = this.#frame;
    this.graph.connect(this.#dependant, source);
    if (this.#isAtErrand) return this.#draft.add("finish", source, frame);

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
    if (own.duty) this.#draft.add(own.duty, source, frame);
    this.#moveOn({
      ...frame,
      inputs: append(frame.inputs, input),
      scope: input.key === undefined ? frame.scope : input,
    });
  }

  /** Gives a lazy egg a node of its own, whose value is the way to hatch it. */
  #defer(node: Node, trust: Trust | undefined): void {
    const point = this.#point;
    const egg = new Declaration(node.egg.provider, { lazy: false }, node.egg);
    node.index = this.graph.size++;
    this.graph.add(node, this.begun);
    this.#draft.steps.push({
      kind: "lazy",
      node,
      frame: point.frame,
      needs: [],
      egg,
      point,
    });
    noteLazy({ egg, node, point });
    this.#hasLazyEgg = true;
    this.#link(node, trust);
  }

  #findShareable(wanted: Node): Entry | undefined {
    const { isExact } = this.#settings;
    return this.graph.entriesOf(wanted.egg.provider).find((entry) => {
      const isForeign = entry.begunWith !== this.begun;
      const mustBeAlike = wanted.isStrict ||
        isExact && isForeign;
      // Of a node that is still being compiled, that is found out later.
      if (!mustBeAlike || !entry.frame) return true;
      const uses = usesOf(entry.frame, this.graph, this.#sketch);
      return findsTheSame(
        uses,
        this.#frame,
        this.#names,
        !(isExact && isForeign),
      );
    });
  }

  readonly #sketch: Sketcher = (errand, sketchpad) => {
    // A key is the same place with a value or without, but a position is not.
    const given: Given = {
      has: (position, key) => key !== undefined || this.#caller.has(position),
      keysAt: () => [],
    };
    const { assumptions } = this.#draft;
    const findEgg: Settings["readEgg"] = (recipe, parameter) => {
      const seen = this.#settings.readEgg(recipe, parameter);
      assumptions.push(keepsEgg(recipe, parameter, seen?.subject));
      return seen;
    };
    const settings = { ...this.#settings, given, isExact: true, findEgg };
    const compiler = new Compiler(settings, sketchpad, errand);
    const plan = compiler.compile();
    for (const assumption of plan.assumptions) assumptions.push(assumption);
    const { kind, node } = plan.steps.at(-1)!;
    if (kind === "finish") return node;
    for (const { node } of compiler.begun) sketchpad.remove(node);
    return undefined;
  };

  #share(entry: Entry, wanted: Node, trust: Trust | undefined): void {
    const { node } = entry;
    const isBorrowed = this.graph.isShared && entry.begunWith !== this.begun;
    if (isBorrowed) {
      entry.borrowers.add(this.begun);
      this.#borrowed.push(entry);
    }
    if (isBorrowed && !this.#settings.isReady(node)) {
      const loop = this.#findLoop(entry);
      if (loop) return this.#fail(circular(this.#frame.node, loop));
      this.#draft.add("wait", node, this.#frame);
      // What it takes is not known yet, so this egg is looked at again.
      if (!entry.frame) return this.graph.connect(this.#dependant, node);
    }
    if (wanted.egg.dispose === false) {
      this.#draft.add("spare", node, this.#frame);
    }
    this.#link(node, trust);
  }

  /** How another attempt's node needs the one that would now wait for it. */
  #findLoop({ node, begunWith }: Entry): Node[] | undefined {
    if (this.#settings.waiting.includes(begunWith)) return [node];
    return this.graph.findLoop(this.#dependant, node);
  }

  /** `trust` is that of an egg which is itself at fault. */
  #fail(fault: Fault, trust?: Trust): void {
    const { node } = this.#frame;
    const frame = trust ? createFrame(node, this.#point, trust) : this.#frame;
    this.#draft.steps.push({ kind: "fault", node, frame, needs: [], fault });
    this.#draft.isReusable = false;
  }
}

/** A test may stub a `hatch` method, or give a mock another implementation. */
function keepsRecipe({ egg, recipe }: Node): () => boolean {
  return () =>
    functionOf(egg.provider) === recipe.handle &&
    (recipe.isCurrent?.() ?? true);
}

function keepsEgg(
  recipe: Recipe,
  parameter: Parameter,
  subject: unknown,
): () => boolean {
  return () => readEgg(recipe, parameter)?.subject === subject;
}
