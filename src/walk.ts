import { Context } from "./context.ts";
import { type Declaration, declare } from "./declaration.ts";
import { formatPath } from "./errors.ts";
import type { Frame, Probe, Suspension } from "./frame.ts";
import { type Mode, refuseAsync } from "./mode.ts";
import { applyOverride } from "./overrides.ts";
import type { Slot } from "./plan.ts";
import type { Schedule } from "./schedule.ts";
import { conclude, learn, prepareTrial, type Trial } from "./spelling.ts";
import { takeTwin } from "./stale.ts";
import { type Link, Task } from "./task.ts";
import { flavorOf } from "./values.ts";

const MAX_DEPTH = 1000;

/** What a call had done before it met a stale provider and began again. */
interface Past {
  readonly finished: Task[];
  /** The links before the stale one, since an inline provider is new each time. */
  readonly links: Link[];
}

/**
 * Finds out, one function at a time, what a call has to run. It goes depth
 * first, with a chain of tasks in place of recursion. Its order never depends
 * on the mode, which is why a concurrent call finds the same values.
 */
export class Walk {
  /** The task at work. Its links lead back to the hatched function. */
  top: Task;
  /** Set if `top` is to be called only to learn which egg it asks for. */
  probe: Probe | undefined;
  readonly finished: Task[] = [];
  readonly links: Link[] = [];

  readonly #frame: Frame;
  readonly #mode: Mode;
  readonly #past: Past | undefined;
  readonly #context: Context;
  /** The tasks from the hatched function down to `top`, by provider. */
  readonly #path = new Map<object, Task>();
  readonly #cache = new Map<object, Task>();
  /** Another call with the same names would walk the same way. */
  #isRepeatable: boolean;

  constructor(egg: Declaration, frame: Frame, mode: Mode, past?: Past) {
    frame.values ??= [];
    const root = this.top = new Task(egg, frame.values.push(undefined) - 1);
    this.#frame = frame;
    this.#mode = mode;
    this.#past = past;
    this.#isRepeatable = mode.prefetches && !past;
    this.#path.set(egg.provider, root);
    this.#context = new Context(
      frame,
      root.plan,
      (task) => this.#path.get(task.egg.provider) === task,
    );
    // Brings the keys that an argument inherits into its copy.
    for (const slot of root.plan.slots) {
      if (slot.key && slot.role === "name") this.#context.read(slot, false);
    }
  }

  /** Fills slots until there is a function to call, and returns its task. */
  next(): Task {
    const { values, args } = this.#frame;
    const past = this.#past;
    for (;;) {
      const task = this.top;
      const { slot, link, plan } = task;
      this.probe = undefined;
      if (!slot) {
        const twin = past && takeTwin(past.finished, task, values);
        if (!twin) return task;
        values[task.index] = values[twin.index];
        this.leave();
      } else if (!this.#needsEgg(slot)) {
        if (link) this.#context.fill(task, slot);
        task.cursor++;
      } else if (plan.isGuess) {
        this.probe = prepareTrial(
          task,
          this.#context,
          (slot) => this.#needsEgg(slot),
          (at) => link ? task.objects.includes(at) : !!args[at],
        );
        if (this.probe) return task;
      } else if (past?.links[0]?.slot === slot) {
        const { egg, expected } = past.links.shift()!;
        this.#hatch(egg, expected);
      } else if (slot.egg && (this.#mode.prefetches || !slot.binding)) {
        this.#hatch(slot.egg, slot.subject);
      } else {
        this.probe = { ready: task.links.length };
        return task;
      }
    }
  }

  /** Takes the answer to a probe. */
  hear(suspension: Suspension, outcome: unknown): void {
    const task = this.top;
    const { isGuess } = task.plan;
    if (isGuess && !learn(task, this.probe as Trial, suspension, outcome)) {
      return;
    }
    const slot = task.slot!;
    const [subject, options] = suspension.request!;
    const egg = declare(subject, options, task);
    if (slot.isConstant && !isGuess && this.#mode.prefetches) {
      slot.egg = egg;
      this.#hatch(egg, slot.subject = subject);
    } else {
      this.#isRepeatable = false;
      this.#hatch(egg);
    }
  }

  /** Returns from a task that has run to its dependant, whose egg it is. */
  leave(): void {
    const task = this.top;
    if (task.slot || task.withheld) {
      this.#isRepeatable = false;
      conclude(task, this.probe as Trial | undefined);
    }
    this.finished.push(task);
    this.#mode.nest?.finish(task);
    if (!task.link) return;
    this.#path.delete(task.egg.provider);
    if (task.egg.useCache) this.#cache.set(task.egg.provider, task);
    this.#context.add(task.link);
    this.top = task.link.owner;
  }

  /** What was found, once only the body is left, if later calls can go by it. */
  schedule(): Schedule | undefined {
    const { reads, assumptions, wasListed } = this.#context;
    if (this.top.link || this.probe || !this.#isRepeatable || wasListed) return;
    const size = this.#frame.values.length;
    return { tasks: [...this.finished, this.top], reads, assumptions, size };
  }

  /** Only the caller of the hatched function can replace an egg. */
  #needsEgg(slot: Slot): boolean {
    return slot.role === "egg" &&
      (!!this.top.link || this.#context.read(slot) === undefined);
  }

  /** Gives the next slot its egg: from the cache, or by entering a new task. */
  #hatch(declared: Declaration, expected?: unknown): void {
    const owner = this.top;
    const slot = owner.plan.slots[owner.cursor++];
    const link: Link = { slot, index: 0, owner, egg: declared, expected };
    (slot.binding ? owner.links : owner.inputs).push(link);
    this.links.push(link);

    const override = (egg: Declaration) => applyOverride(egg, this.#path);
    const egg = this.#mode.nest?.choose(declared, owner, override) ??
      override(declared);
    if (egg !== declared) this.#isRepeatable = false;
    const again = this.#path.get(egg.provider);
    if (again) throw circular(owner, owner.path().slice(again.depth));

    const cached = egg.useCache && this.#cache.get(egg.provider);
    const task = cached ||
      new Task(egg, this.#frame.values.push(undefined) - 1, link);
    if (!egg.dispose && !task.isSpared) {
      task.isSpared = true;
      // A later call may fail before this egg, and must then dispose.
      if (cached) this.#isRepeatable = false;
    }
    link.index = task.index;
    if (cached) this.#context.add(link);
    else this.#enter(task);
  }

  #enter(task: Task): void {
    const { obstacle, fn } = task.recipe;
    this.top = task;
    if (obstacle) {
      throw task.fault(
        "invalid",
        `its parameters cannot be read, as ${obstacle}. Name them: ({ id }) => wrapped({ id }).`,
      );
    }
    if (task.depth > MAX_DEPTH) {
      throw task.fault(
        "depth",
        `it is over ${MAX_DEPTH} providers deep. Look for a provider that makes a new one each time.`,
      );
    }
    if (this.#mode.isSync && flavorOf(fn).startsWith("Async")) {
      throw refuseAsync(task);
    }
    this.#path.set(task.egg.provider, task);
    this.#context.prepare(task);
    // A test may stub a `hatch` method.
    if (task.receiver) {
      this.#context.assumptions.push(() => task.egg.recipe === task.recipe);
    }
  }
}

export function circular(task: Task, loop: string[]): Error {
  return task.fault(
    "circular",
    `it depends on itself: ${
      formatPath([...loop, loop[0]])
    }. Move what they share into a provider of its own.`,
  );
}
