/**
 * Works out which call in a function's source reached `Egg` during a trial. If
 * no default is an egg, the body runs, and may call `Egg` by mistake. Taking
 * that for a default would run the body a second time.
 */
import { type CallSite, compact, readBodyCalls } from "../../read/signature.ts";
import { sourceOf, tagOf } from "../../values.ts";
import { nameOf } from "../declaration.ts";
import type { FunctionInfo, Parameter } from "../info.ts";
import { Egg, invoke } from "../inject.ts";
import { isSpelledEgg, mayBeEgg } from "./spelling.ts";

/** The candidates that may have called `Egg`, and their file if it is known. */
interface Callers {
  readonly parameters: Parameter[];
  readonly file: string | undefined;
}

/**
 * Each callee that has turned out to be `Egg`, as `callee` and `file callee`.
 */
const aliases = new Set<string>();

/** What `Egg` is called in the file that this library was bundled into. */
let ownName: string | undefined;

export function noteOwnName(reference: () => unknown): void {
  ownName = sourceOf(reference).match(/[\w$]+(?=\W*$)/)?.[0];
}

export function noteAlias(callee: string, file?: string): void {
  aliases.add(callee).add(`${file} ${callee}`);
}

/** A minifier's short names mean something only within one file. */
export function isAlias(callee: string, file?: string): boolean {
  if (callee.length > 2) return aliases.has(callee);
  return file !== undefined && aliases.has(`${file} ${callee}`);
}

export function isNamedLikeEgg(callee: string): boolean {
  return isSpelledEgg(callee) || isAlias(callee) || callee === "Depends";
}

/** The candidates that may have called `Egg(provider)`, unless the body did. */
export function findCallers(
  { sourceFn, source }: FunctionInfo,
  candidates: readonly Parameter[],
  provider: unknown,
  canReachBody: boolean,
): Callers | undefined {
  const [caller, aboveCaller] = stackAbove(Egg);
  const [aboveSourceFn] = stackAbove(sourceFn);
  const [aboveInvoke] = stackAbove(invoke);
  // Bun shows no frame for the parameters of a function that awaits.
  const isHidden = !aboveCaller ||
    aboveCaller === aboveInvoke && tagOf(sourceFn) !== "";
  if (!isHidden && aboveCaller !== aboveSourceFn) return;

  // The function itself made the call. Its source may show from where.
  const file = isHidden ? undefined : fileOf(caller!);
  if (file && ownName) noteAlias(ownName, fileOf(aboveInvoke!));
  const label = labelOf(provider);
  /**
   * How well a call fits: by a callee that is a known alias, and by its
   * argument.
   */
  function countMatches({ callee, argument }: CallSite): number {
    if (isAlias(callee, file)) return argument === label ? 2 : 1;
    return argument === label && label.length > 2 ? 1 : 0;
  }

  const calls = candidates.map(({ binding }) => binding!.call!);
  const most = Math.max(...calls.map(countMatches));
  // Even a short name that may be a coincidence counts in favour of a default.
  const hasHint = calls.some(({ argument }) => argument === label);
  const toBeat = Math.max(most, hasHint ? 1 : 0);
  if (canReachBody && toBeat < 2) {
    const inBody = readBodyCalls(source).filter(mayBeEgg);
    if (inBody.some((call) => countMatches(call) > toBeat)) return;
  }
  const parameters = candidates.filter((_, at) =>
    countMatches(calls[at]!) === most
  );
  return { parameters, file };
}

/** How the provider is likely to be written in the source. */
function labelOf(provider: unknown): string {
  return nameOf(provider) ||
    (typeof provider === "function" ? compact(sourceOf(provider)) : "");
}

/**
 * Whether a function was interrupted in its parameters. If it ended otherwise,
 * its body ran, and caught the interruption or left it to an async helper.
 */
export function wasInterrupted(
  { sourceFn }: FunctionInfo,
  outcome: unknown,
  interruption: unknown,
): boolean {
  if (tagOf(sourceFn) !== "AsyncFunction") return outcome === interruption;
  // Other runtimes show every helper on the stack.
  const { Bun } = globalThis as { Bun?: { peek(promise: unknown): unknown } };
  return !Bun || Bun.peek(outcome) === interruption;
}

interface V8Error {
  stackTraceLimit?: number;
  captureStackTrace?(trace: object, above: object): void;
}

/**
 * The two frames that led to the running call of `fn`, if the runtime tells.
 */
function stackAbove(fn: object): string[] {
  const trace: { stack?: unknown } = {};
  // An application may have turned traces off.
  const limit = (Error as V8Error).stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", 2);
  (Error as V8Error).captureStackTrace?.(trace, fn);
  Reflect.set(Error, "stackTraceLimit", limit);
  return `${trace.stack}`.split("\n").slice(1);
}

function fileOf(frame: string): string {
  return frame.replace(/.*\(|^\s*at |:\d+:\d+\)?$/g, "");
}
