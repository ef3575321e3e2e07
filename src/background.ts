/** Tasks that go on opening while their call does something else. */
import { reportLate } from "./errors.ts";
import { invoke } from "./frame.ts";
import { refuseAsync } from "./mode.ts";
import { type Opening, receive } from "./opener.ts";
import type { Input, Task } from "./task.ts";
import type { Wait } from "./values.ts";
import type { Walk } from "./walk.ts";

async function follow(call: Opening, task: Task, wait: Wait): Promise<void> {
  while (wait) wait = receive(call, task, await wait);
}

/** The tasks of a concurrent call that have no value yet. */
export class Background {
  /** What has to settle before the walk can go on. */
  blockers: Promise<unknown> | undefined;
  readonly #call: Opening;
  readonly #pending = new Map<number, Promise<unknown>>();

  constructor(call: Opening) {
    this.#call = call;
  }

  /** Walks on to a task that can be invoked now, if there is one. */
  next(walk: Walk): Task | undefined {
    for (;;) {
      const task = walk.next();
      this.blockers = this.#blockersOf(task);
      if (!this.blockers) return task;
      if (walk.probe || !task.link) return;
      this.#add(task, this.blockers.then(() => this.#start(task)));
      walk.leave();
    }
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
      .flatMap(({ index }) => this.#pending.get(index) ?? []);
    return blockers.length ? Promise.all(blockers) : undefined;
  }

  follow(task: Task, wait: Wait): void {
    this.#add(task, follow(this.#call, task, wait));
  }

  #start(task: Task): Promise<void> | undefined {
    const call = this.#call;
    if (call.cleanup.hasFailed) return;
    return follow(call, task, receive(call, task, invoke(call, task)));
  }

  settled(): Promise<unknown> {
    return Promise.all(this.#pending.values());
  }

  #add({ index }: Task, opening: Promise<unknown>): void {
    this.#pending.set(
      index,
      opening.catch((error) => this.#call.cleanup.fail(error))
        .then(() => this.#pending.delete(index)),
    );
  }
}

/** A sync call cannot wait for this task, but still has to close it. */
export function abandon(call: Opening, task: Task, wait: Wait): Error {
  const { cleanup } = call;
  const outcome = Promise.resolve(wait).finally(() => cleanup.isSync = false);
  follow(call, task, outcome).catch(reportLate)
    .then(() => cleanup.closeLate(cleanup.error));
  return refuseAsync(task);
}
