import { copyArguments } from "./arguments.ts";
import { abandon, Background } from "./background.ts";
import { CleanupStack } from "./cleanup.ts";
import type { Declaration } from "./declaration.ts";
import { invoke } from "./frame.ts";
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
  /** The tasks come from the schedule of an earlier call, or else from a walk. */
  tasks: Task[] | undefined;
  walk: Walk | undefined;
  finished: number;
  background: Background | undefined;
  /** It is set before the call's promise settles. */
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
    tasks: undefined,
    walk: undefined,
    finished: 0,
    background: undefined,
    hasEnded: false,
  };
}

/**
 * Runs a call's tasks one after another, ending with the body, and cleans up.
 * It awaits only promises. Here and in what a warm call runs, a comparison with
 * `undefined` is written out, as it is cheaper than a test of truthiness.
 */
export async function run(call: Call): Promise<unknown> {
  const { cleanup } = call;
  let wait: Wait;
  while (cleanup.hasFailed === false) {
    try {
      const task = nextTask(call);
      if (task === undefined) {
        await call.background!.blockers;
        continue;
      }
      let outcome = invoke(call, task, call.walk?.probe);
      if (call.suspension !== undefined) {
        resume(call, outcome);
        continue;
      }
      while ((wait = receive(call, task, outcome)) !== undefined) {
        if (!waitsFor(call, task, wait)) break;
        outcome = await wait;
      }
      call.finished++;
      call.walk?.leave();
      if (task.link !== undefined) continue;
      if (handOver(call)) return resultOf(call);
      break;
    } catch (error) {
      recover(call, error);
    }
  }

  // After a failure, whatever is still opening has to be closed as well.
  if (call.background !== undefined) await call.background.settled();
  // As disposing of the stack would, but without the cost of a second promise.
  for (wait = cleanup.advance(); wait !== undefined;) {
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

/** The task to invoke, unless a concurrent call has to wait for its inputs. */
function nextTask(call: Call): Task | undefined {
  if (call.walk === undefined) {
    call.tasks ??= findSchedule(call.hatchery.schedules, call);
    if (call.tasks !== undefined) return call.tasks[call.finished];
    call.walk = new Walk(call.hatchery.egg, call, call.hatchery.mode);
  }
  return call.background ? call.background.next(call.walk) : call.walk.next();
}

/** The modes differ here: they wait for a promise, go on, or refuse it. */
function waitsFor(call: Call, task: Task, wait: Wait): boolean {
  const { isSync, isConcurrent } = call.hatchery.mode;
  if (isSync) throw abandon(call, task, wait);
  if (!isConcurrent || !task.link) return true;
  (call.background ??= new Background(call)).follow(task, wait);
  return false;
}

function resume(call: Call, outcome: unknown): void {
  // An async function turns the suspension into a rejection.
  ignore(outcome);
  const suspension = call.suspension!;
  if (suspension.stale) restart(call, suspension.stale);
  else call.walk!.hear(suspension);
}

function recover(call: Call, error: unknown): void {
  const task = call.walk?.top ?? call.task;
  const stale = task && findStale(call, task);
  if (stale) return restart(call, stale);
  call.cleanup.fail(error);
  call.hatchery.mode.nest?.fail();
}

/** Follows the body's success. Returns true if its result now owns the cleanup. */
function handOver(call: Call): boolean {
  const { hatchery: { mode, schedules }, walk, values, task } = call;
  if (walk !== undefined) remember(schedules, walk.schedule());
  const held = mode.handOver?.(values[task.index], call.cleanup);
  if (held === undefined) return false;
  values[task.index] = held;
  return true;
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
function restart(call: Call, stale: Link): void {
  const { egg, mode, schedules } = call.hatchery;
  const { finished = call.tasks!.slice(0, call.finished), links = [] } =
    call.walk ?? {};
  stale.slot.isConstant = false;
  stale.slot.egg = undefined;
  schedules.length = 0;
  call.walk = new Walk(egg, call, mode, {
    finished,
    links: links.slice(0, links.indexOf(stale)),
  });
}
