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
  /** The task whose promise the call has stopped at. */
  awaited: Task | undefined;
  background: Background | undefined;
  isClosing: boolean;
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
    args: copyArguments(given, hatchery.egg),
    cleanup: new CleanupStack(hatchery.mode),
    values: undefined!,
    task: undefined!,
    probe: undefined,
    claimed: 0,
    suspension: undefined,
    tasks: undefined,
    walk: undefined,
    finished: 0,
    awaited: undefined,
    background: undefined,
    isClosing: false,
    hasEnded: false,
  };
}

/** Takes a call to its end, awaiting whatever it stops at. */
export async function run(call: Call): Promise<unknown> {
  for (let wait = advance(call); wait !== undefined;) {
    let outcome: unknown;
    try {
      outcome = await wait;
    } catch (error) {
      recover(call, error);
    }
    wait = advance(call, outcome);
  }
  call.hasEnded = true;
  return resultOf(call);
}

/** Runs a call that refuses every promise, and so never stops. */
export function runSync(call: Call): unknown {
  advance(call);
  return resultOf(call);
}

/**
 * Runs a call's tasks one after another, ending with the body, and cleans up.
 * It stops at a promise, and has to be given the outcome of that next. In what
 * a warm call runs, comparisons are written out: truthiness costs more.
 */
function advance(call: Call, outcome?: unknown): Wait {
  const { cleanup } = call;
  while (call.isClosing === false && cleanup.hasFailed === false) {
    try {
      let task = call.awaited;
      call.awaited = undefined;
      if (task === undefined) {
        task = nextTask(call);
        if (task === undefined) return call.background!.blockers;
        outcome = invoke(call, task, call.walk?.probe);
        if (call.suspension !== undefined) {
          resume(call, outcome);
          continue;
        }
      }
      const wait = receive(call, task, outcome);
      if (wait !== undefined && waitsFor(call, task, wait)) {
        call.awaited = task;
        return wait;
      }
      call.finished++;
      call.walk?.leave();
      if (task.link !== undefined) continue;
      if (handOver(call)) return;
      break;
    } catch (error) {
      recover(call, error);
    }
  }

  // After a failure, whatever is still opening has to be closed as well.
  const opening = call.isClosing ? undefined : call.background?.settled();
  call.isClosing = true;
  return opening ?? cleanup.advance(outcome);
}

/** The task to invoke, unless a concurrent call has to wait for its inputs. */
function nextTask(call: Call): Task | undefined {
  if (call.walk === undefined) {
    call.tasks ??= findSchedule(call.hatchery.schedules, call);
    if (call.tasks !== undefined) return call.tasks[call.finished];
    call.walk = new Walk(call.hatchery.egg, call, call.hatchery.mode);
  }
  const { walk, background } = call;
  const task = background ? background.next(walk) : walk.next();
  // The body may fail or take long, and the way to it is known already.
  remember(call.hatchery.schedules, walk.schedule());
  return task;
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
  else call.walk!.hear(suspension, outcome);
}

function recover(call: Call, error: unknown): void {
  if (call.isClosing) return call.cleanup.fail(error);
  call.awaited = undefined;
  const task = call.walk?.top ?? call.task;
  const stale = task && findStale(call, task);
  if (stale) return restart(call, stale);
  call.cleanup.fail(error);
  call.hatchery.mode.nest?.fail();
}

/** Follows the body's success. Returns true if its result now owns the cleanup. */
function handOver(call: Call): boolean {
  const { hatchery: { mode }, values, task } = call;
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
