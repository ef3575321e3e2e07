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
  return new BodyScanner(outline, isCoroutine).foundDefault;
}

class BodyScanner {
  /** The real body is a function within this one. */
  readonly #isCoroutine: boolean;
  readonly #mayBeEs5: boolean;
  /** Each variable, and whether it holds an argument or a part of one. */
  readonly #variables = new Map<string, boolean>();
  /** It has met a default in a form that only a compiler writes. */
  #hasMovedDefault = false;
  /**
   * It has met one in a form that people write too:
   * `let { a = f(x) } = argument`.
   */
  #hasLikelyDefault = false;
  /** Something else shows that the parameter list was rewritten. */
  #isRewritten: boolean;

  constructor(outline: Outline, isCoroutine: boolean) {
    this.#isCoroutine = isCoroutine;
    this.#mayBeEs5 = !outline.isArrow &&
      !outline.body.some(({ shape }) => NEWER_SYNTAX.test(shape));
    this.#isRewritten = BABEL_PARAMETER.test(textOf(outline.parameters));
    this.#scanFunction(outline);
    // A minifier nests assignments, so a variable can be met before its value.
    this.#scanFunction(outline);
  }

  get foundDefault(): boolean {
    return this.#hasMovedDefault || this.#hasLikelyDefault && this.#isRewritten;
  }

  #scanFunction({ parameters, body }: Outline): void {
    for (const name of variablesIn(parameters)) {
      this.#variables.set(name, true);
    }
    // The statement counts as a whole, since a minifier joins the others to it.
    const usersStart = body.findIndex((_, at) => isUsersCode(body, at));
    const end = body.findIndex(({ shape }, at) =>
      usersStart >= 0 && at > usersStart && shape === ";"
    );
    this.#scan(end < 0 ? body : body.slice(0, end));
  }

  #scan(tokens: Token[]): void {
    let at = 0;
    while (at < tokens.length) {
      const isStatementHead = followsStatementHead(tokens, at + 1);
      const end = isStatementHead ? undefined : endOfFunction(tokens, at);
      if (end) {
        this.#scanNested(tokens.slice(at, end));
        at = end;
        continue;
      }
      this.#scan(tokens[at]!.inner);
      this.#noteAssignment(tokens, at);
      this.#noteRestHelper(tokens, at);
      this.#noteConditional(tokens, at);
      this.#noteIf(tokens, at);
      at++;
    }
  }

  /** An async function hands its parameter list or its body to a generator. */
  #scanNested(literal: Token[]): void {
    if (!this.#isCoroutine || literal[0]!.shape !== "function") return;
    const outline = readOutline(literal)!;
    if (outline.isGenerator && mayCallEgg(outline.parameters)) {
      this.#hasMovedDefault = true;
    }
    this.#scanFunction(outline);
  }

  /** `_b = _a.user` and `{ user = f(x) } = _a`. */
  #noteAssignment(tokens: Token[], at: number): void {
    if (!ASSIGNMENT.test(shapesFrom(tokens, at))) return;
    const target = tokens[at]!;
    const value = expressionAt(tokens, at + 2);
    const isArgument = this.#holdsArgument(value);
    for (const name of variablesIn([target])) {
      // An argument that is given a default is still an argument.
      const wasArgument = this.#variables.get(name) ?? false;
      this.#variables.set(name, isArgument || wasArgument);
    }
    if (!isArgument) return;
    if (mayCallEgg(target.inner)) this.#hasLikelyDefault = true;
    // swc packs the arguments into an array, and takes that apart.
    if (shapesOf(value) === " [") this.#isRewritten = true;
  }

  /** `__rest(_a, ["user"])`. */
  #noteRestHelper(tokens: Token[], at: number): void {
    if (at === 0 || tokens[at]!.shape !== "(") return;
    const list = splitAtCommas(tokens[at]!.inner);
    if (list.length !== 2 || !this.#holdsArgument(list[0]!)) return;
    const callee = textOf(unwrap([tokens[at - 1]!]));
    const keys = textOf(list[1]!);
    const takesKeys = REST_KEYS.test(keys) && !this.#variables.has(keys);
    if (takesKeys && REST_HELPER.test(callee)) this.#isRewritten = true;
  }

  /** `a === void 0 ? f(x) : a` and `a === void 0 && (a = f(x))`. */
  #noteConditional(
    tokens: Token[],
    at: number,
  ): void {
    if (at > 0 && !BEFORE_EXPRESSION.test(tokens[at - 1]!.shape)) return;
    const test = this.#readMissingTest(tokens, at);
    if (!test) return;
    if (tokens[test.end]?.shape === "?") {
      const fallback = expressionAt(tokens, test.end + 1);
      const otherwise = expressionAt(tokens, test.end + fallback.length + 2);
      const keepsValue = otherwise.length === 1 &&
        otherwise[0]!.text === test.subject;
      if (keepsValue && mayCallEgg(fallback)) this.#hasMovedDefault = true;
      return;
    }
    const action = unwrap(expressionAt(tokens, test.end + 2));
    if (!mayCallEgg(action)) return;
    // Of a default whose value is not used, a minifier keeps the call alone.
    this.#hasLikelyDefault = true;
    if (this.#mayBeEs5 || assignsCall(action, test.subject)) {
      this.#hasMovedDefault = true;
    }
  }

  /** `if (a === void 0) { a = f(x); }`. */
  #noteIf(tokens: Token[], at: number): void {
    if (!shapesFrom(tokens, at).startsWith(" if ( ")) return;
    const condition = tokens[at + 1]!.inner;
    const test = this.#readMissingTest(condition, 0);
    if (test?.end !== condition.length) return;
    const next = tokens[at + 2]!;
    const action = next.shape === "{"
      ? expressionAt(next.inner, 0)
      : expressionAt(tokens, at + 2);
    if (assignsCall(action, test.subject)) this.#hasMovedDefault = true;
  }

  /** Reads `a === void 0` or `void 0 === (a = b.c)`, if `a` is an argument. */
  #readMissingTest(
    tokens: Token[],
    at: number,
  ): { subject: string; end: number } | undefined {
    const match = MISSING_TEST.exec(
      shapesOf(tokens.slice(at, at + TEST_REACH)),
    );
    if (!match) return undefined;
    const end = at + match[0].trim().split(" ").length;
    const operand = tokens[at]!.shape === "void"
      ? tokens.slice(at + COMPARISON_LENGTH, end)
      : tokens.slice(at, end - COMPARISON_LENGTH);
    if (!this.#holdsArgument(operand)) return undefined;
    const subject = textOf(unwrap(operand)).split("=")[0]!;
    return { subject, end };
  }

  /**
   * Whether an expression ends in an argument, a member of one or their array.
   */
  #holdsArgument(expression: Token[]): boolean {
    const start = expression.findLastIndex(({ shape }) => /^[:=]$/.test(shape));
    const value = expression.slice(start + 1);
    if (this.#mayBeEs5 && this.#spreadsArgument(value)) return true;
    const [root, ...members] = value;
    if (!root || !FIXED_MEMBERS.test(textOf(members))) return false;
    if (root.shape !== "(" && root.shape !== "[") {
      return this.#variables.get(root.shape) ?? false;
    }
    return this.#holdsArgument(splitAtCommas(root.inner).at(-1) ?? []);
  }

  /**
   * `__read(_a, 1)`, as an array pattern becomes in ES5, or an element of that.
   */
  #spreadsArgument(value: Token[]): boolean {
    const at = value.findLastIndex(({ shape }) => shape === "(");
    if (at < 1 || !FIXED_MEMBERS.test(textOf(value.slice(at + 1)))) {
      return false;
    }
    const [first = [], ...others] = splitAtCommas(value[at]!.inner);
    return /^\d*$/.test(others.map(textOf).join()) &&
      this.#holdsArgument(first);
  }
}

function isUsersCode(body: Token[], at: number): boolean {
  const { shape } = body[at]!;
  if (shape === "if") return !body[at + 1]?.text.includes("void0");
  return USERS_CODE.test(shape);
}

function assignsCall(action: Token[], variable: string): boolean {
  return action[0]?.text === variable && action[1]?.shape === "=" &&
    mayCallEgg(action);
}

/** A default cannot wait, so a call that is awaited is none. */
function mayCallEgg(expression: Token[]): boolean {
  const waits = expression.some(({ shape }) => /^(?:await|yield)$/.test(shape));
  return !waits && readEffects(expression).mayCallEgg;
}

function expressionAt(tokens: Token[], start: number): Token[] {
  return tokens.slice(start, endOfExpression(tokens, start));
}
