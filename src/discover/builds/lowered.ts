/** Signs that a compiler has rewritten a function for a target below ES2018. */
import { catchesAtYield } from "../../read/body.ts";
import { type Outline, readOutline } from "../../read/outline.ts";
import { tokenize } from "../../read/tokenize.ts";
import {
  search,
  shapesBefore,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
} from "../../read/tokens.ts";
import { startsWithDefaults } from "./moved_defaults.ts";

const GENERATOR_HELPER = /async_?generator|(?:^|\.)[\w$]{1,2}\)?$/i;
const GENERATOR = /^ function \*(?: \S+)? \( \{$/;

/** Each is matched against a body without its white space. */
const COROUTINE_SIGNS = [
  // The helpers of tsc, esbuild, swc and Babel, by name.
  /__(?:awaiter|async|generator)|_(?:(?:wrap_?)?async_?(?:to_?)?|ts_|re)generator|regeneratorRuntime/i,
  // Minified: `e(this, null, function* …`, `e(function* …)()` and inlined.
  /\((?:this|null|void0),(?:null|void0|arguments|\[[^\]]*\]),(?:void0,)?\(?function\b/,
  /^(?:return)?(?:[\w$]{1,2}|\(0,[\w$.]+\))\(+function\*[^]*\)(?:\(\)|\.(?:call|apply)\(this[^)]*\));?$/,
  /^(?:(?:var|let)[\w$,]+;)*return[^;{]*[\w$]=function\*\(/,
  // The state machine that stands in for a generator.
  /\)\{(?:for\(;;\)|while\(1\))?switch\([\w$]+\.(?:label|n|p|prev)[)=]/,
];
const PARAMETER_SIGNS = [
  /arguments\.length>\d+&&(?:void0!==)?arguments\[|\]=arguments\[/,
  /_(?:rest|objRest|object_?without_?properties\w*)(?:\._)?\)?\(/i,
  // Babel leaves a wrapper in place of an async function.
  /^return_[\w$]+\.apply\(this,arguments\);?$/,
];

/** Whether the source shows a rewritten coroutine or parameter list. */
export function isLowered(source: string): boolean {
  return testSource(
    source,
    (outline) =>
      shows(outline, [...COROUTINE_SIGNS, ...PARAMETER_SIGNS]) ||
      startsWithDefaults(outline, false),
  );
}

/** Whether a default with a call has been moved to the start of the body. */
export function movesDefaults(source: string): boolean {
  return testSource(
    source,
    (outline) => startsWithDefaults(outline, shows(outline, COROUTINE_SIGNS)),
  );
}

/**
 * An async generator is lowered to a helper and a sync generator. This is
 * whether that one has nowhere to receive an error at its `yield`.
 */
export function cannotCatchWhenLowered(source: string): boolean {
  return testSource(source, ({ isArrow, isGenerator, body }) => {
    if (isArrow || isGenerator) return false;
    const generator = findPassedToHelper(body) ?? findInlined(body);
    return generator !== undefined && !catchesAtYield(generator.inner);
  });
}

/** Source that cannot be read shows no sign. */
function testSource(
  source: string,
  test: (outline: Outline) => boolean,
): boolean {
  try {
    const outline = readOutline(tokenize(source));
    return outline !== undefined && test(outline);
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

function shows({ body }: Outline, signs: RegExp[]): boolean {
  const text = textOf(body);
  return signs.some((sign) => sign.test(text));
}

/**
 * `return helper(this, …, function* () {…})`, or `helper(function* () {…})()`.
 */
function findPassedToHelper(body: Token[]): Token | undefined {
  if (body[0]?.shape !== "return") return undefined;
  const listAt = body.findIndex(({ shape }, at) => at > 1 && shape !== ".");
  const callee = textOf(body.slice(1, listAt));
  if (listAt < 0 || !GENERATOR_HELPER.test(callee)) return undefined;

  const list = body[listAt]!.inner;
  const passesThis = list[0]?.shape === "this";
  const callsResult = /^[.(]/.test(body[listAt + 1]?.shape ?? "");
  if (!passesThis && !callsResult) return undefined;
  const last = splitAtCommas(list).at(-1) ?? [];
  return GENERATOR.test(shapesOf(last)) ? last.at(-1) : undefined;
}

/**
 * A minifier inlines a helper that has one use:
 * `return a = function* () {…}, …`.
 */
function findInlined(body: Token[]): Token | undefined {
  const returnAt = body.findIndex(({ shape }) => shape === "return");
  if (returnAt < 0) return undefined;
  let generator: Token | undefined;
  search(body.slice(returnAt), (token, at, siblings) => {
    const endsStatement = token.shape === ";";
    if (endsStatement) return true;
    if (token.shape !== "{") return undefined;
    const isAssigned = shapesBefore(siblings, at).endsWith(" = function * (");
    if (isAssigned) generator = token;
    return isAssigned;
  });
  return generator;
}
