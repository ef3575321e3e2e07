import { copyArguments } from "./arguments.ts";
import { abandon, Background } from "./background.ts";
import { CleanupStack } from "./cleanup.ts";
import type { Declaration } from "./declaration.ts";
import { invoke, type Probe } from "./frame.ts";
import type { Mode } from "./mode.ts";
import { type Opening, receive } from "./opener.ts";
import { findSchedule, remember, type Schedule } from "./schedule.ts";
import { findStale } from "./stale.ts";
import type { Link, Task } from "./task.ts";
import { ignore, type Wait } from "./values.ts";
import { Walk } from "./walk.ts";

/** What the calls of one hatched function share. */
export interface Hatchery {
  readonly egg: Declaration;
  readonly mode: Mode;
  readonly schedules: Schedule[];
}

/** One call of a hatched function. All that differs between calls is here. */
export interface Call extends Opening {
  readonly hatchery: Hatchery;
  /** Set once the call has ended, which may be before its promise settles. */
  hasEnded: boolean;
}

export function createCall(
  hatchery: Hatchery,
  self: unknown,
  given: unknown[],
): Call {
  return {
    hatchery,
    self,
    given,
    args: copyArguments(given, hatchery.egg.recipe.plan!),
    cleanup: new CleanupStack(hatchery.mode),
    values: undefined!,
    task: undefined!,
    probe: undefined,
    claimed: 0,
    suspension: undefined,
    hasEnded: false,
  };
}

/**
 * Runs a call's tasks one after another, ending with the body, and cleans up.
 * The tasks come from the schedule of an earlier call, or else from a walk.
 *
 * It awaits only promises. The modes differ in what they do with a provider's
 * promise: wait for it, go on while it settles, or refuse it.
 */
export async function run(call: Call): Promise<unknown> {
  const { cleanup, hatchery: { egg, mode, schedules } } = call;
  let tasks: Task[] | undefined;
  let walk: Walk | undefined;
  let finished = 0;
  const background = mode.isConcurrent ? new Background(call) : undefined;

  while (cleanup.hasFailed === false) {
    try {
      if (call.values === undefined) {
        tasks = findSchedule(schedules, call);
        if (tasks === undefined) walk = new Walk(egg, call, mode);
      }
      let task: Task;
      let probe: Probe | undefined;
      if (walk === undefined) task = tasks![finished];
      else {
        task = walk.next();
        probe = walk.probe;
        const blockers = background?.blockersOf(task);
        if (blockers) {
          if (probe || !task.link) await blockers;
          else {
            background!.startAfter(task, blockers);
            walk.leave();
          }
          continue;
        }
      }
      let outcome = invoke(call, task, probe);
      if (call.suspension !== undefined) {
        // An async function turns the suspension into a rejection.
        ignore(outcome);
        const { stale } = call.suspension;
        if (stale) walk = restart(call, stale, walk, tasks?.slice(0, finished));
        else walk!.hear(call.suspension);
        continue;
      }
      for (
        let wait: Wait;
        (wait = receive(call, task, outcome)) !== undefined;
      ) {
        if (mode.isSync) throw abandon(call, task, wait);
        if (background !== undefined && task.link) {
          background.follow(task, wait);
          break;
        }
        outcome = await wait;
      }
      finished++;
      walk?.leave();
      if (task.link !== undefined) continue;

      if (walk) remember(schedules, walk.schedule());
      const held = mode.handOver?.(call.values[task.index], cleanup);
      if (!held) break;
      call.hasEnded = true;
      return call.values[task.index] = held;
    } catch (error) {
      const stale = call.task && findStale(call, walk?.top ?? call.task);
      if (stale) walk = restart(call, stale, walk, tasks?.slice(0, finished));
      else {
        cleanup.fail(error);
        mode.nest?.fail();
      }
    }
  }

  // After a failure, whatever is still opening has to be closed as well.
  if (background && cleanup.hasFailed) await background.settled();
  // As disposing of the stack would, but without the cost of a second promise.
  for (let wait = cleanup.advance(); wait;) {
    try {
      wait = cleanup.advance(await wait);
    } catch (error) {
      cleanup.fail(error);
      wait = cleanup.advance();
    }
  }
  call.hasEnded = true;
  return resultOf(call);
}

/** Returns or throws what a call that has ended came to. */
export function resultOf({ cleanup, values, task }: Call): unknown {
  cleanup.check();
  return values[task.index];
}

/** Runs a call that refuses every promise, and so has ended on return. */
export function runSync(call: Call): unknown {
  const promise = run(call);
  if (call.cleanup.hasFailed) ignore(promise);
  return resultOf(call);
}

/** Walks again, and no longer takes the stale link's provider on trust. */
function restart(
  call: Call,
  stale: Link,
  walk: Walk | undefined,
  tasks?: Task[],
): Walk {
  const { egg, mode, schedules } = call.hatchery;
  const { finished = tasks!, links = [] } = walk ?? {};
  stale.slot.isConstant = false;
  stale.slot.egg = undefined;
  schedules.length = 0;
  return new Walk(egg, call, mode, {
    finished,
    links: links.slice(0, links.indexOf(stale)),
  });
}
