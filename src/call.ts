import { copyArguments } from "./arguments.ts";
import { CleanupStack } from "./cleanup.ts";
import type { Declaration } from "./declaration.ts";
import { reportLate } from "./errors.ts";
import { type Frame, invoke, type Probe, type Suspension } from "./frame.ts";
import { type Mode, refuseAsync } from "./mode.ts";
import { follow, receive } from "./opener.ts";
import { hasOverrides } from "./overrides.ts";
import { fit, type Schedule } from "./schedule.ts";
import { findStale } from "./stale.ts";
import type { Steps, Wait } from "./steps.ts";
import type { Input, Link, Task } from "./task.ts";
import { Walk } from "./walk.ts";

const MAX_SCHEDULES = 8;

/** What the calls of one hatched function share. */
export interface Hatchery {
  readonly egg: Declaration;
  readonly mode: Mode;
  /** Newest first. */
  schedules: Schedule[];
}

const enum Phase {
  Starting,
  Choosing,
  Opening,
  Closing,
  HandedOver,
}

/**
 * One call of a hatched function. It runs tasks one after another, ending with
 * the body, and then cleans up. The tasks come from the schedule of an earlier
 * call if one fits, and otherwise from a walk.
 *
 * The modes differ in what they do with a provider's promise: wait for it, go
 * on while it settles, or refuse it.
 */
export class Call implements Frame, Steps<unknown> {
  readonly self: unknown;
  readonly given: unknown[];
  readonly args: unknown[];
  readonly cleanup: CleanupStack;
  values!: unknown[];
  task!: Task;
  probe: Probe | undefined;
  claimed = 0;
  suspension: Suspension | undefined;

  readonly #hatchery: Hatchery;
  #phase = Phase.Starting;
  #tasks: Task[] | undefined;
  #finished = 0;
  #walk: Walk | undefined;
  /** In a concurrent call, the values that are still opening, by index. */
  #pending: Map<number, Promise<unknown>> | undefined;

  constructor(hatchery: Hatchery, self: unknown, given: unknown[]) {
    const { egg, mode } = this.#hatchery = hatchery;
    this.self = self;
    this.given = given;
    this.args = copyArguments(given, egg.recipe.plan!);
    this.cleanup = new CleanupStack(mode.isSync, mode.cleanupTimeout);
  }

  advance(outcome: unknown): Wait {
    const { cleanup } = this;
    if (this.#phase === Phase.Starting) this.#start();
    while (this.#phase < Phase.Closing && !cleanup.hasFailed) {
      if (this.#phase === Phase.Choosing) {
        const walk = this.#walk;
        const task = walk ? walk.next() : this.#tasks![this.#finished];
        const blockers = this.#pending && this.#blockersOf(task);
        if (blockers) {
          if (walk!.probe || !task.link) return blockers;
          this.#detach(task, blockers.then(() => this.#openLater(task)));
          continue;
        }
        outcome = invoke(this, task, walk?.probe);
        if (this.suspension) {
          const { stale } = this.suspension;
          if (stale) this.#restart(stale);
          else walk!.hear(this.suspension);
          continue;
        }
      }
      const { task } = this;
      const wait = receive(this, cleanup, task, outcome);
      if (!wait) this.#finish(task);
      else if (cleanup.isSync) throw this.#abandon(task, wait);
      else if (this.#hatchery.mode.isConcurrent && task.link) {
        this.#detach(task, follow(this, cleanup, task, wait));
      } else {
        this.#phase = Phase.Opening;
        return wait;
      }
    }
    // After a failure, whatever is still opening has to be closed as well.
    if (this.#pending?.size) return Promise.all(this.#pending.values());
    if (this.#phase !== Phase.HandedOver) return cleanup.advance(outcome);
  }

  fail(error: unknown): void {
    const task = this.#walk?.top ?? this.task;
    const stale = this.#phase < Phase.Closing && task && findStale(this, task);
    if (stale) return this.#restart(stale);
    this.#phase = Phase.Closing;
    this.cleanup.fail(error);
  }

  result(): unknown {
    this.cleanup.result();
    return this.values[this.task.index];
  }

  #start(): void {
    const { egg, mode, schedules } = this.#hatchery;
    this.#phase = Phase.Choosing;
    if (!hasOverrides()) {
      for (const schedule of schedules) {
        const values = fit(schedule, this);
        if (!values) continue;
        this.values = values;
        this.#tasks = schedule.tasks;
        return;
      }
    }
    this.values = [];
    this.#walk = new Walk(egg, this, mode);
  }

  #finish(task: Task): void {
    const hatchery = this.#hatchery;
    this.#walk?.leave();
    this.#finished++;
    this.#phase = Phase.Choosing;
    if (task.link) return;

    const schedule = this.#walk?.schedule();
    if (schedule && hatchery.schedules.unshift(schedule) > MAX_SCHEDULES) {
      hatchery.schedules.pop();
    }
    this.#phase = Phase.Closing;
    const held = hatchery.mode.handOver?.(
      this.values[task.index],
      this.cleanup,
    );
    if (!held) return;
    this.values[task.index] = held;
    this.#phase = Phase.HandedOver;
  }

  /** Walks again, and no longer takes the stale link's provider on trust. */
  #restart(stale: Link): void {
    const hatchery = this.#hatchery;
    const { finished = this.#tasks!.slice(0, this.#finished), links = [] } =
      this.#walk ?? {};
    stale.slot.isConstant = false;
    stale.slot.egg = undefined;
    hatchery.schedules = [];
    this.#phase = Phase.Choosing;
    this.#walk = new Walk(hatchery.egg, this, hatchery.mode, {
      finished,
      links: links.slice(0, links.indexOf(stale)),
    });
  }

  /** Waits for the task's inputs that are still opening, if it needs any now. */
  #blockersOf(
    { links, inputs, slot, plan }: Task,
  ): Promise<unknown> | undefined {
    // A probe does without a value that no default in front of `slot` uses.
    const isNeeded = ({ slot: { binding, role, isOptional } }: Input) =>
      !slot || plan.isGuess || !binding || role === "name" && isOptional ||
      binding.usedAt < slot.binding!.endsAt;
    const blockers = [...links, ...inputs].filter(isNeeded)
      .flatMap(({ index }) => this.#pending!.get(index) ?? []);
    return blockers.length ? Promise.all(blockers) : undefined;
  }

  /** Lets a task open in the background while the walk goes on. */
  #detach(task: Task, opening: Promise<unknown>): void {
    const pending = this.#pending ??= new Map();
    pending.set(
      task.index,
      opening.catch((error) => this.cleanup.fail(error))
        .then(() => pending.delete(task.index)),
    );
    this.#finish(task);
  }

  #openLater(task: Task): Promise<void> | undefined {
    const { cleanup } = this;
    if (cleanup.hasFailed) return;
    const wait = receive(this, cleanup, task, invoke(this, task));
    return follow(this, cleanup, task, wait);
  }

  /** A sync call cannot wait for this task, but still has to close it. */
  #abandon(task: Task, wait: Wait): Error {
    const { cleanup } = this;
    const outcome = Promise.resolve(wait).finally(() => cleanup.isSync = false);
    follow(this, cleanup, task, outcome).catch(reportLate)
      .then(() => cleanup.closeLate(cleanup.error));
    return refuseAsync(task);
  }
}
