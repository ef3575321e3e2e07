import { guardsYield, readsArguments } from "./body.ts";
import { callsEgg } from "./calls.ts";
import { type Binding, readParameters } from "./parameters.ts";
import { textOf, type Token, tokenize, unescape } from "./tokens.ts";

/** What a function's source says about it. */
export interface Signature {
  /** `native` also covers bound functions and proxies, which show no source. */
  readonly kind: "function" | "class" | "native";
  readonly parameters: readonly Binding[];
  /** It takes arguments that it does not name, as a wrapper does. */
  readonly forwards: boolean;
  /** It is a generator with nowhere to receive an error at its `yield`. */
  readonly isUnguarded: boolean;
  /** The source spells `Egg` out, so a call under another name is no egg. */
  readonly spellsEgg: boolean;
  readonly isMinified: boolean;
}

const NO_PARAMETERS: Signature = {
  kind: "native",
  parameters: [],
  forwards: true,
  isUnguarded: false,
  spellsEgg: false,
  isMinified: false,
};

const NATIVE = /\{\s*\[native code\]\s*\}\s*$/;

/** Reads a function's source. Throws a `SyntaxError` if it cannot. */
export function readSignature(source: string): Signature {
  if (NATIVE.test(source)) return NO_PARAMETERS;
  const tokens = tokenize(source);
  // `class() {}` is a method.
  const isClass = /^(?:class|@)$/.test(tokens[0]?.text) &&
    !/^\(/.test(tokens[1]?.text);
  const start = isClass ? findConstructor(tokens) : findParameters(tokens);
  if (start < 0) return { ...NO_PARAMETERS, kind: "class" };

  const body = tokens[start].partner + 1;
  const parameters = readParameters(
    tokens,
    tokens[start].text === "(" ? [start + 1, body - 1] : [start, body],
  );
  const hasBlock = tokens[body].text === "{";
  const isGenerator = !isClass &&
    /^(?:async)?(?:function)?\*/.test(textOf(tokens, [0, start]));
  return {
    kind: isClass ? "class" : "function",
    parameters,
    forwards: parameters.some((parameter) => parameter.isRest) ||
      hasBlock && readsArguments(tokens, body),
    isUnguarded: isGenerator && hasBlock && !guardsYield(tokens, body),
    spellsEgg: callsEgg(tokens),
    isMinified: !tokens.slice(start + 1, body + 1).some((t) => t.followsSpace),
  };
}

/** The index of the opening parenthesis, or of the `x` in `x => …`. */
function findParameters(tokens: Token[]): number {
  for (let at = 0; at < tokens.length; at = tokens[at].partner + 1) {
    const next = tokens[tokens[at].partner + 1]?.text;
    if (next === "=>" || next === "{" && tokens[at].text === "(") return at;
  }
  throw new SyntaxError("it has no parameter list");
}

/** The index of the constructor's opening parenthesis, or -1 without one. */
function findConstructor(tokens: Token[]): number {
  const end = tokens.length - 1;
  for (
    let at = tokens[end].partner + 1;
    at < end;
    at = tokens[at].partner + 1
  ) {
    const name = tokens[at - 1];
    if (
      tokens[at].text === "(" && name.kind !== "member" &&
      tokens[tokens[at].partner + 1].text === "{" &&
      /^["']?constructor["']?$/.test(unescape(name.text)) &&
      !/(?:static(?:async|get|set)?|function)\*?$/
        .test(textOf(tokens, [Math.max(at - 4, 0), at - 1]))
    ) return at;
  }
  return -1;
}
