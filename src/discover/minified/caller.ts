/**
 * Works out which call reached `Egg` in a trial. If no suspect is an egg, the
 * body runs, and may reach `Egg` by mistake. It must then not be replayed.
 */
import { type CallSite, compact, readBodyCalls } from "../../read/signature.ts";
import { flavorOf, sourceOf } from "../../values.ts";
import { nameOf } from "../declaration.ts";
import type { Parameter, Recipe } from "../recipe.ts";
import { Egg, invoke } from "../supply.ts";
import { isSpelledEgg, mayBeEgg } from "./spelling.ts";

/** The suspects that may have made a request, and their file if it is known. */
export interface Callers {
  readonly parameters: Parameter[];
  readonly file: string | undefined;
}

/** Each callee that has turned out to be `Egg`, as `callee` and `file callee`. */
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

/** The suspects that may have called `Egg(subject)`, unless the body did. */
export function findCallers(
  { author, source }: Recipe,
  suspects: readonly Parameter[],
  subject: unknown,
  canReachBody: boolean,
): Callers | undefined {
  const [caller, aboveCaller] = stackAbove(Egg);
  const [aboveAuthor] = stackAbove(author);
  const [aboveInvoke] = stackAbove(invoke);
  // Bun shows no frame for the parameters of a function that awaits.
  const isHidden = !aboveCaller ||
    aboveCaller === aboveInvoke && flavorOf(author) !== "";
  if (!isHidden && aboveCaller !== aboveAuthor) return;

  // The function itself made the call. Its source may show from where.
  const file = isHidden ? undefined : fileOf(caller!);
  if (file && ownName) noteAlias(ownName, fileOf(aboveInvoke!));
  const label = labelOf(subject);
  function countClues({ callee, argument }: CallSite): number {
    if (isAlias(callee, file)) return argument === label ? 2 : 1;
    return argument === label && label.length > 2 ? 1 : 0;
  }

  const calls = suspects.map(({ binding }) => binding!.call!);
  const most = Math.max(...calls.map(countClues));
  // Even a short name that may be a coincidence speaks for a suspect.
  const hasHint = calls.some(({ argument }) => argument === label);
  const toBeat = Math.max(most, hasHint ? 1 : 0);
  if (canReachBody && toBeat < 2) {
    const inBody = readBodyCalls(source).filter(mayBeEgg);
    if (inBody.some((call) => countClues(call) > toBeat)) return;
  }
  const parameters = suspects.filter((_, at) =>
    countClues(calls[at]!) === most
  );
  return { parameters, file };
}

/** How the provider is likely to be written in the source. */
function labelOf(subject: unknown): string {
  return nameOf(subject) ||
    (typeof subject === "function" ? compact(sourceOf(subject)) : "");
}

/**
 * Whether a function was abandoned in its parameters. If it ended otherwise,
 * its body ran, and caught the interruption or left it to an async helper.
 */
export function wasAbandoned(
  { author }: Recipe,
  outcome: unknown,
  interruption: unknown,
): boolean {
  if (flavorOf(author) !== "AsyncFunction") return outcome === interruption;
  // Other runtimes show every helper on the stack.
  const { Bun } = globalThis as { Bun?: { peek(promise: unknown): unknown } };
  return !Bun || Bun.peek(outcome) === interruption;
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
