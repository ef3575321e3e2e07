/** Where an expression ends, and what evaluating it does. */
import { mayTakeFunction } from "./literals.ts";
import { expectsOperand, shapesFrom, type Token } from "./tokens.ts";

/** What evaluating an expression runs, apart from getters and operators. */
export interface Effects {
  /** It has a call, a `new` or a tagged template. */
  runsCode: boolean;
  /**
   * It has a call that may take a function. `f("a")` and `new X(a)` are none.
   */
  mayCallEgg: boolean;
}

const ARROW = /^(?: async)? \S+ =>/;
/** A function, a class, or a method after its key. Each ends with a block. */
const ENDS_WITH_BLOCK = /^(?:(?: async)? function| class) (?!:)|^ \( \{/;
/** Not `new.target`, nor a key or a method named `new`. */
const NEW = /^ new (?![.:]|\( \{)/;
const CONDITIONAL = /^ \? (?![?.])/;

/** The index after the expression that starts here. A comma ends it. */
export function endOfExpression(tokens: Token[], start: number): number {
  let openConditionals = 0;
  for (let at = start; at < tokens.length; at++) {
    const { shape } = tokens[at]!;
    if (shape === "," || shape === ";") return at;
    if (shape === ":") openConditionals--;
    if (openConditionals < 0) return at;
    const isFirstMark = shape === "?" && tokens[at - 1]?.shape !== "?";
    if (isFirstMark && CONDITIONAL.test(shapesFrom(tokens, at))) {
      openConditionals++;
    }
  }
  return tokens.length;
}

/** The index after the function or class that starts here, if one does. */
export function endOfFunction(
  tokens: Token[],
  start: number,
): number | undefined {
  const head = shapesFrom(tokens, start);
  if (ARROW.test(head)) return endOfExpression(tokens, start + 1);
  if (!ENDS_WITH_BLOCK.test(head)) return undefined;
  let end = start + 1;
  while (end < tokens.length && tokens[end - 1]!.shape !== "{") end++;
  return end;
}

/** Functions and classes in the expression are made, but do not run. */
export function readEffects(
  tokens: Token[],
  effects: Effects = { runsCode: false, mayCallEgg: false },
): Effects {
  // Each `new` takes the next argument list for itself.
  let openNews = 0;
  let at = 0;
  while (at < tokens.length) {
    const end = endOfFunction(tokens, at);
    if (end) {
      at = end;
      continue;
    }

    const { shape, text, inner } = tokens[at]!;
    const isNew = NEW.test(shapesFrom(tokens, at));
    const followsValue = !expectsOperand(tokens, at);
    const isArgumentList = shape === "(" && followsValue;
    const isTagged = text.startsWith("`") && followsValue;
    if (isNew || isArgumentList || isTagged) effects.runsCode = true;

    if (isNew) openNews++;
    else if (expectsOperand(tokens, at + 1)) openNews = 0;
    else if (isArgumentList && openNews > 0) openNews--;
    else if (isArgumentList && mayTakeFunction(inner)) {
      effects.mayCallEgg = true;
    }

    readEffects(inner, effects);
    at++;
  }
  return effects;
}
