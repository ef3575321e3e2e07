/**
 * Works out which call reached `Egg` in a trial. If no suspect is an egg, the
 * body runs, and may reach `Egg` by mistake. It must then not be replayed.
 */
import { nameOf } from "./declaration.ts";
import { Egg, invoke } from "./frame.ts";
import type { Slot } from "./plan.ts";
import type { CallSite } from "./signature/calls.ts";
import { compact, readBodyCalls } from "./signature/signature.ts";
import type { Task } from "./task.ts";
import { flavorOf, sourceOf } from "./values.ts";

/** The calls that may have made a request, and their file if it is known. */
export interface Callers {
  readonly slots: Slot[];
  readonly file: string | undefined;
}

/** Each callee that has turned out to be `Egg`, as `callee` and `file callee`. */
const aliases = new Set<string>();

/** What `Egg` is called in the file that this library was bundled into. */
let bundledName: string | undefined;

export function noteBundledName(reference: () => unknown): void {
  bundledName = sourceOf(reference).match(/[\w$]+(?=\W*$)/)?.[0];
}

export function noteAlias(callee: string, file?: string): void {
  aliases.add(callee).add(`${file} ${callee}`);
}

/** A minifier's short names mean something only within one file. */
export function isAlias(callee: string, file?: string): boolean {
  return callee.length > 2
    ? aliases.has(callee)
    : !!file && aliases.has(`${file} ${callee}`);
}

/** The suspects that may have called `Egg(subject)`, unless the body did. */
export function findCallers(
  task: Task,
  suspects: Slot[],
  subject: unknown,
  canReachBody: boolean,
): Callers | undefined {
  const { author } = task.recipe;
  const [[caller, above], [aboveTask], [aboveInvoke]] = [Egg, author, invoke]
    .map(stackAbove);
  // Bun shows no frame for the parameters of a function that awaits.
  const isHidden = !above || above === aboveInvoke && !!flavorOf(author);
  if (!isHidden && above !== aboveTask) return;

  // The function itself made the call. Its source may show from where.
  const file = isHidden ? undefined : fileOf(caller);
  if (file && bundledName) noteAlias(bundledName, fileOf(aboveInvoke));
  const label = nameOf(subject, "") ||
    (typeof subject === "function" ? compact(sourceOf(subject)) : "");
  const countClues = ({ callee, argument }: CallSite): number => {
    const isKnown = isAlias(callee, file);
    return +isKnown + +(argument === label && (isKnown || label.length > 2));
  };

  const calls = suspects.map(({ binding }) => binding!.call!);
  const most = Math.max(...calls.map(countClues));
  // Even a short name that may be a coincidence speaks for a suspect.
  const toBeat = most || +calls.some(({ argument }) => argument === label);
  if (
    canReachBody && toBeat < 2 &&
    readBodyCalls(sourceOf(author)).some((call) => countClues(call) > toBeat)
  ) return;
  return {
    slots: suspects.filter((_, at) => countClues(calls[at]) === most),
    file,
  };
}

/**
 * Whether a function was abandoned in its parameters. If it ended otherwise,
 * its body ran, and caught the suspension or left it to an async helper.
 */
export function wasAbandoned(
  task: Task,
  outcome: unknown,
  suspension: unknown,
): boolean {
  if (flavorOf(task.recipe.author) !== "AsyncFunction") {
    return outcome === suspension;
  }
  // Other runtimes show every helper on the stack.
  const { Bun } = globalThis as { Bun?: { peek(promise: unknown): unknown } };
  return !Bun || Bun.peek(outcome) === suspension;
}

interface Tracing {
  stackTraceLimit?: number;
  captureStackTrace?(trace: object, above: object): void;
}

/** The two frames that led to the running call of `fn`, if the runtime tells. */
function stackAbove(fn: object): string[] {
  const trace: { stack?: unknown } = {};
  // An application may have turned traces off.
  const limit = (Error as Tracing).stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", 2);
  (Error as Tracing).captureStackTrace?.(trace, fn);
  Reflect.set(Error, "stackTraceLimit", limit);
  return `${trace.stack}`.split("\n").slice(1);
}

function fileOf(frame: string): string {
  return frame.replace(/.*\(|^\s*at |:\d+:\d+\)?$/g, "");
}
