/**
 * Finds the defaults that a compiler has moved to the start of a body. Names
 * may be minified, so it follows the arguments from variable to variable.
 */
import {
  endOfExpression,
  endOfFunction,
  readEffects,
} from "../../read/expressions.ts";
import { type Outline, readOutline } from "../../read/outline.ts";
import { variablesIn } from "../../read/patterns.ts";
import {
  followsStatementHead,
  shapesFrom,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
  unwrap,
} from "../../read/tokens.ts";

/** What the start of a body has shown so far. */
interface Findings {
  /** The real body is a function within this one. */
  readonly isCoroutine: boolean;
  readonly mayBeEs5: boolean;
  /** Each variable, and whether it holds an argument or a part of one. */
  readonly variables: Map<string, boolean>;
  /** A default in a form that only a compiler writes. */
  hasMovedDefault: boolean;
  /** A default in a form that people write too: `let { a = f(x) } = argument`. */
  hasLikelyDefault: boolean;
  /** Something else shows that the parameter list was rewritten. */
  isRewritten: boolean;
}

/** A compiler puts defaults before any statement that has one of these. */
const USERS_CODE = /^(?:await|for|while|do|try|switch|throw|return)$/;
const NEWER_SYNTAX = /^(?:let|const|await|yield)$/;
const MISSING_TEST =
  /^ (?:void " = = = \S+(?: [.[])*|\S+(?: [.[])* = = = void ")(?= \?| & &|$)/;
/** The tokens of `void 0 ===`, and of the longest test that is looked for. */
const COMPARISON_LENGTH = 5;
const TEST_REACH = 12;
const BEFORE_EXPRESSION = /^(?:[,;:={]|=>|return)$/;
/** Members as a compiler reads them. swc slices the array of arguments. */
const FIXED_MEMBERS = /^(?:\.[\w$]+|\[[\d"'`][^\]]*\]|\.slice\(\d\))*$/;
const ASSIGNMENT = /^ (?!\.)[^\s!%&*+/<=>?^|-]+ = (?!=)/;
/** The helper that makes `...rest`: by name, minified or inlined. */
const REST_HELPER = /_(?:obj)?rest|without_?prop|(?:^|\.)[\w$]{1,3}$|\}$/i;
/** The keys that it leaves out. Babel has them in a variable. */
const REST_KEYS = /^(?:\[(?:["'`].*)?\]|_excluded\d*|[\w$]{1,3})$/;
const BABEL_PARAMETER = /(?:^|,)_ref\d*(?:[,=]|$)/;

/** Whether a function's body starts with a default that has a call. */
export function startsWithDefaults(
  outline: Outline,
  isCoroutine: boolean,
): boolean {
  const findings: Findings = {
    isCoroutine,
    variables: new Map(),
    hasMovedDefault: false,
    hasLikelyDefault: false,
    isRewritten: BABEL_PARAMETER.test(textOf(outline.parameters)),
    mayBeEs5: !outline.isArrow &&
      !outline.body.some(({ shape }) => NEWER_SYNTAX.test(shape)),
  };
  scanFunction(outline, findings);
  // A minifier nests assignments, so a variable can be met before its value.
  scanFunction(outline, findings);
  const { hasMovedDefault, hasLikelyDefault, isRewritten } = findings;
  return hasMovedDefault || (hasLikelyDefault && isRewritten);
}

function scanFunction({ parameters, body }: Outline, findings: Findings): void {
  for (const name of variablesIn(parameters)) {
    findings.variables.set(name, true);
  }
  // The statement counts as a whole, since a minifier joins the others to it.
  const usersStart = body.findIndex((_, at) => isUsersCode(body, at));
  const end = body.findIndex(({ shape }, at) =>
    usersStart >= 0 && at > usersStart && shape === ";"
  );
  scan(end < 0 ? body : body.slice(0, end), findings);
}

function isUsersCode(body: Token[], at: number): boolean {
  const { shape } = body[at]!;
  if (shape === "if") return !body[at + 1]?.text.includes("void0");
  return USERS_CODE.test(shape);
}

function scan(tokens: Token[], findings: Findings): void {
  let at = 0;
  while (at < tokens.length) {
    const isStatementHead = followsStatementHead(tokens, at + 1);
    const end = isStatementHead ? undefined : endOfFunction(tokens, at);
    if (end) {
      scanNested(tokens.slice(at, end), findings);
      at = end;
      continue;
    }
    scan(tokens[at]!.inner, findings);
    noteAssignment(tokens, at, findings);
    noteRestHelper(tokens, at, findings);
    noteConditional(tokens, at, findings);
    noteIf(tokens, at, findings);
    at++;
  }
}

/** An async function hands its parameter list or its body to a generator. */
function scanNested(literal: Token[], findings: Findings): void {
  if (!findings.isCoroutine || literal[0]!.shape !== "function") return;
  const outline = readOutline(literal)!;
  if (outline.isGenerator && hasCall(outline.parameters)) {
    findings.hasMovedDefault = true;
  }
  scanFunction(outline, findings);
}

/** `_b = _a.user` and `{ user = f(x) } = _a`. */
function noteAssignment(tokens: Token[], at: number, findings: Findings): void {
  if (!ASSIGNMENT.test(shapesFrom(tokens, at))) return;
  const target = tokens[at]!;
  const value = expressionAt(tokens, at + 2);
  const isArgument = holdsArgument(value, findings);
  for (const name of variablesIn([target])) {
    // An argument that is given a default is still an argument.
    const wasArgument = findings.variables.get(name) ?? false;
    findings.variables.set(name, isArgument || wasArgument);
  }
  if (!isArgument) return;
  if (hasCall(target.inner)) findings.hasLikelyDefault = true;
  // swc packs the arguments into an array, and takes that apart.
  if (shapesOf(value) === " [") findings.isRewritten = true;
}

/** `__rest(_a, ["user"])`. */
function noteRestHelper(tokens: Token[], at: number, findings: Findings): void {
  if (at === 0 || tokens[at]!.shape !== "(") return;
  const list = splitAtCommas(tokens[at]!.inner);
  if (list.length !== 2 || !holdsArgument(list[0]!, findings)) return;
  const callee = textOf(unwrap([tokens[at - 1]!]));
  const keys = textOf(list[1]!);
  const takesKeys = REST_KEYS.test(keys) && !findings.variables.has(keys);
  if (takesKeys && REST_HELPER.test(callee)) findings.isRewritten = true;
}

/** `a === void 0 ? f(x) : a` and `a === void 0 && (a = f(x))`. */
function noteConditional(
  tokens: Token[],
  at: number,
  findings: Findings,
): void {
  if (at > 0 && !BEFORE_EXPRESSION.test(tokens[at - 1]!.shape)) return;
  const test = readMissingTest(tokens, at, findings);
  if (!test) return;
  if (tokens[test.end]?.shape === "?") {
    const fallback = expressionAt(tokens, test.end + 1);
    const otherwise = expressionAt(tokens, test.end + fallback.length + 2);
    const keepsValue = otherwise.length === 1 &&
      otherwise[0]!.text === test.subject;
    if (keepsValue && hasCall(fallback)) findings.hasMovedDefault = true;
    return;
  }
  const action = unwrap(expressionAt(tokens, test.end + 2));
  if (!hasCall(action)) return;
  // Of a default whose value is not used, a minifier keeps the call alone.
  findings.hasLikelyDefault = true;
  if (findings.mayBeEs5 || assignsCall(action, test.subject)) {
    findings.hasMovedDefault = true;
  }
}

/** `if (a === void 0) { a = f(x); }`. */
function noteIf(tokens: Token[], at: number, findings: Findings): void {
  if (!shapesFrom(tokens, at).startsWith(" if ( ")) return;
  const condition = tokens[at + 1]!.inner;
  const test = readMissingTest(condition, 0, findings);
  if (test?.end !== condition.length) return;
  const next = tokens[at + 2]!;
  const action = next.shape === "{"
    ? expressionAt(next.inner, 0)
    : expressionAt(tokens, at + 2);
  if (assignsCall(action, test.subject)) findings.hasMovedDefault = true;
}

/** Reads `a === void 0` or `void 0 === (a = b.c)`, if `a` is an argument. */
function readMissingTest(
  tokens: Token[],
  at: number,
  findings: Findings,
): { subject: string; end: number } | undefined {
  const match = MISSING_TEST.exec(shapesOf(tokens.slice(at, at + TEST_REACH)));
  if (!match) return undefined;
  const end = at + match[0].trim().split(" ").length;
  const operand = tokens[at]!.shape === "void"
    ? tokens.slice(at + COMPARISON_LENGTH, end)
    : tokens.slice(at, end - COMPARISON_LENGTH);
  if (!holdsArgument(operand, findings)) return undefined;
  const subject = textOf(unwrap(operand)).split("=")[0]!;
  return { subject, end };
}

/** Whether an expression ends in an argument, a member of one or their array. */
function holdsArgument(expression: Token[], findings: Findings): boolean {
  const start = expression.findLastIndex(({ shape }) => /^[:=]$/.test(shape));
  const value = expression.slice(start + 1);
  if (findings.mayBeEs5 && spreadsArgument(value, findings)) return true;
  const [root, ...members] = value;
  if (!root || !FIXED_MEMBERS.test(textOf(members))) return false;
  if (root.shape !== "(" && root.shape !== "[") {
    return findings.variables.get(root.shape) ?? false;
  }
  return holdsArgument(splitAtCommas(root.inner).at(-1) ?? [], findings);
}

/** `__read(_a, 1)`, as an array pattern becomes in ES5, or an element of that. */
function spreadsArgument(value: Token[], findings: Findings): boolean {
  const at = value.findLastIndex(({ shape }) => shape === "(");
  if (at < 1 || !FIXED_MEMBERS.test(textOf(value.slice(at + 1)))) return false;
  const [first = [], ...others] = splitAtCommas(value[at]!.inner);
  return /^\d*$/.test(others.map(textOf).join()) &&
    holdsArgument(first, findings);
}

function assignsCall(action: Token[], variable: string): boolean {
  return action[0]?.text === variable && action[1]?.shape === "=" &&
    hasCall(action);
}

/** A default cannot wait, so a call that is awaited is none. */
function hasCall(expression: Token[]): boolean {
  const waits = expression.some(({ shape }) => /^(?:await|yield)$/.test(shape));
  return !waits && readEffects(expression).hasCall;
}

function expressionAt(tokens: Token[], start: number): Token[] {
  return tokens.slice(start, endOfExpression(tokens, start));
}
