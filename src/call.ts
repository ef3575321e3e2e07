import { Arguments, copyArguments } from "./arguments.ts";
import { CleanupStack } from "./cleanup.ts";
import { Context } from "./context.ts";
import { type Declaration, declare } from "./declaration.ts";
import { formatPath, reportLate } from "./errors.ts";
import { invoke, Suspension } from "./frame.ts";
import { Opener } from "./opener.ts";
import { applyOverride, hasOverrides } from "./overrides.ts";
import type { Slot } from "./plan.ts";
import { SmallMap } from "./small_map.ts";
import { learn, prepareTrial, runTrial } from "./spelling.ts";
import type { Steps, Wait } from "./steps.ts";
import { Link, Task } from "./task.ts";
import { flavorOf } from "./values.ts";

const MAX_DEPTH = 1000;

/** How the calls of one hatched function run. */
export interface Mode {
  readonly isSync: boolean;
  readonly isConcurrent: boolean;
  /** Hatch remembered eggs before calling the function that asks for them. */
  readonly prefetches: boolean;
  readonly cleanupTimeout: number | undefined;
  /**
   * May take over the cleanup of a call that has succeeded. It then returns
   * the result to give the caller, and closes the stack when that is used up.
   */
  readonly handOver: HandOver | undefined;
}

export type HandOver = (
  result: unknown,
  cleanup: CleanupStack,
) => object | undefined;

const always = (): boolean => true;

/**
 * One call of a hatched function. It walks the providers depth first, with a
 * stack of tasks in place of recursion, then runs the body, then cleans up.
 *
 * The modes differ only in what they do with a provider's promise: wait for it,
 * walk on while it settles, or refuse it. The walk's order is always the same,
 * which is why a concurrent call finds the same values under the same names.
 */
export class Call implements Steps<unknown> {
  protected readonly cleanup: CleanupStack;
  /** The task at work. Its parents lead back to the root. */
  protected top: Task | undefined;
  readonly #root: Task;
  readonly #mode: Mode;
  readonly #context: Context;
  readonly #opener: Opener;
  /** Each provider's latest run. */
  readonly #runs = new SmallMap<object, Task>();
  #background: Promise<void>[] | undefined;
  #isHandedOver = false;

  constructor(egg: Declaration, self: unknown, given: unknown[], mode: Mode) {
    const root = this.top = this.#root = new Task(egg);
    root.receiver = self;
    root.args = copyArguments(given, root.plan);
    const args = new Arguments(root.plan, self, given, root.args);
    this.#mode = mode;
    this.cleanup = new CleanupStack(mode.isSync, mode.cleanupTimeout);
    this.#context = new Context(args);
    this.#opener = new Opener(this.cleanup, args);
    this.#runs.set(egg.provider, root);
  }

  advance(outcome: unknown): Wait {
    while (this.top && !this.cleanup.hasFailed) {
      const wait = this.top.hasStarted
        ? this.#receive(this.top, outcome)
        : this.#step(this.top);
      if (wait) return wait;
    }
    // After a failure, whatever is still opening has to be closed as well.
    if (this.#background?.length) {
      return Promise.all(this.#background.splice(0));
    }
    return this.#isHandedOver ? undefined : this.cleanup.advance(outcome);
  }

  fail(error: unknown): void {
    const stale = this.#findStale();
    if (stale) return this.#discard(stale);
    this.top = undefined;
    this.cleanup.fail(error);
  }

  result(): unknown {
    this.cleanup.result();
    return this.#root.value;
  }

  /** Fills the task's next slot or, when there is none, starts its function. */
  #step(task: Task): Wait {
    const slot: Slot | undefined = task.plan.slots[task.cursor];
    if (!slot) return this.#start(task);
    if (task.needsEgg(slot)) {
      const isKnown = slot.declaration &&
        (this.#mode.prefetches || !slot.binding);
      if (!isKnown) return this.#probe(task, slot);
      this.#hatch(task, slot, slot.declaration!).expected = slot.subject;
    } else {
      if (task.parent) this.#context.fill(task, slot);
      task.cursor++;
    }
  }

  /** Calls the function only to learn which egg its next default asks for. */
  #probe(task: Task, slot: Slot): Wait {
    const { isGuess } = task.plan;
    if (isGuess && task.parent && !prepareTrial(task, this.#context)) {
      return void task.rewind();
    }
    // An egg that is still opening matters only if a default will look at it.
    const wait = this.#awaitLinks(task, isGuess ? undefined : slot);
    if (wait) return wait;

    const outcome = isGuess ? runTrial(task) : invoke(task, always);
    if (!(outcome instanceof Suspension)) return this.#receive(task, outcome);
    if (outcome.stale) return void this.#discard(outcome.stale);
    if (isGuess && !learn(task, outcome)) return;

    const { subject, options } = outcome.request!;
    const egg = declare(subject, options, task);
    if (slot.isConstant && !isGuess) {
      slot.declaration = egg;
      slot.subject = subject;
    }
    const link = this.#hatch(task, slot, egg);
    if (isGuess) link.name = undefined;
  }

  /** Gives a slot its egg: from the cache, or by starting a task for it. */
  #hatch(owner: Task, slot: Slot, declared: Declaration): Link {
    const link = new Link(owner, slot);
    link.name = slot.name;
    link.mark = this.#context.size;
    owner.cursor++;

    const egg = this.choose(declared);
    const latest = this.#runs.get(egg.provider);
    if (latest?.isOnPath) {
      throw circular(owner, owner.path().slice(latest.depth));
    }
    const cached = egg.useCache ? latest?.cached : undefined;
    const task = link.source = cached ?? new Task(egg, owner);
    task.isSpared ||= !egg.dispose;
    if (cached) {
      this.#context.add(link);
      return link;
    }
    this.#check(task);
    task.cached = egg.useCache ? task : latest?.cached;
    this.#runs.set(egg.provider, task);
    this.#context.prepare(task);
    this.top = task;
    return link;
  }

  /** The egg to hatch for the one that was declared. */
  protected choose(egg: Declaration): Declaration {
    if (!hasOverrides()) return egg;
    return applyOverride(egg, (fn) => !!this.#runs.get(fn)?.isOnPath);
  }

  #check(task: Task): void {
    const { obstacle, fn } = task.recipe;
    if (obstacle) {
      throw task.fault(
        "invalid",
        `its parameters cannot be read, as ${obstacle}. Name them in an arrow function: ({ id }) => wrapped({ id }).`,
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
  }

  #start(task: Task): Wait {
    const wait = this.#awaitLinks(task);
    if (wait && task.parent) return this.#detach(task, wait);
    if (wait) return wait;
    const outcome = invoke(task);
    if (outcome instanceof Suspension) {
      return void this.#discard(outcome.stale!);
    }
    return this.#receive(task, outcome);
  }

  /**
   * Waits for the links that are still opening: all, or those that the defaults
   * up to `slot` use. When there are none, puts the arguments in place.
   */
  #awaitLinks(task: Task, slot?: Slot): Wait {
    let pending: Promise<void>[] | undefined;
    for (let link = task.firstLink; link; link = link.next) {
      const { source, slot: { binding } } = link;
      if (!source.pending) {
        if (!link.isDefault) task.set(link.slot, source.value);
      } else if (!slot || !binding || binding.usedAt < slot.binding!.endsAt) {
        (pending ??= []).push(source.pending);
      }
    }
    return pending && Promise.all(pending);
  }

  #receive(task: Task, outcome: unknown): Wait {
    task.hasStarted = true;
    const wait = this.#opener.receive(task, outcome);
    if (!wait) return void this.leave(task);
    if (this.#mode.isSync) throw this.#abandon(task, wait);
    return this.#mode.isConcurrent && task.parent
      ? this.#detach(task, wait)
      : wait;
  }

  /** Returns to the task's dependant, where its egg joins the context. */
  protected leave(task: Task): void {
    task.isOnPath = false;
    this.top = task.parent;
    if (task.parent) return this.#context.add(task.parent.lastLink!);
    const held = this.#mode.handOver?.(task.value, this.cleanup);
    if (held) task.value = held;
    this.#isHandedOver = !!held;
  }

  /** Lets a task open in the background while the walk goes on. */
  #detach(task: Task, wait: Wait): undefined {
    task.pending = this.#follow(task, wait)
      .catch((error) => this.cleanup.fail(error))
      .then(() => task.pending = undefined);
    (this.#background ??= []).push(task.pending);
    this.leave(task);
  }

  async #follow(task: Task, wait: Wait): Promise<void> {
    if (!task.hasStarted) {
      await wait;
      if (this.cleanup.hasFailed) return;
      this.#awaitLinks(task);
      wait = this.#opener.receive(task, invoke(task));
    }
    while (wait) wait = this.#opener.receive(task, await wait);
  }

  /** A sync call cannot wait for this task, but still has to close it. */
  #abandon(task: Task, wait: Wait): Error {
    const outcome = Promise.resolve(wait).finally(() =>
      this.cleanup.isSync = false
    );
    this.#follow(task, outcome).catch(reportLate)
      .then(() => this.cleanup.closeLate(this.cleanup.error));
    return refuseAsync(task);
  }

  /**
   * A prefetched egg may have failed only because its variable has since been
   * given another provider. Calling its dependant up to that default shows.
   */
  #findStale(): Link | undefined {
    let stale: Link | undefined;
    for (let task = this.top; task; task = task.parent) {
      const link = task.lastLink;
      if (task.hasStarted || link?.expected === undefined) continue;
      task.rewind(link);
      try {
        const found = invoke(task, always) as Suspension;
        if (found.request?.subject !== link.expected) {
          stale = found.stale ?? link;
        }
      } catch { /* Another default threw. The first error stands. */ }
    }
    return stale;
  }

  /** Goes back to a link whose prefetched provider has proved to be stale. */
  #discard(link: Link): void {
    link.slot.isConstant = false;
    link.slot.declaration = link.slot.subject = undefined;
    for (let task = this.top!; task !== link.owner; task = task.parent!) {
      task.isOnPath = false;
      task.cached = undefined;
    }
    // The later eggs stay in the cache, unless a stale name has reached one.
    const later = this.#context.truncate(link.mark);
    if (later.some((egg) => egg.wasReadByName)) {
      for (const { source, owner } of later) {
        if (source.parent === owner) source.cached = undefined;
      }
    }
    this.top = link.owner;
    this.top.rewind(link);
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

export function refuseAsync(task: Task): Error {
  return task.fault("async", "it is async. Use hatchEggs, not hatchEggs.sync.");
}
