/** The values of names and literals, as the language decodes them. */
import {
  refuse,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
} from "./tokens.ts";

const ESCAPE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(\r\n|[^]))/g;
const LAST_CODE_POINT = 0x10ffff;

/** Decodes the escapes of an identifier or of a string's contents. */
export function unescape(text: string): string {
  return text.replace(ESCAPE, (_, braced, unit, byte, char?: string) => {
    const code = parseInt(braced ?? unit ?? byte, 16);
    if (code <= LAST_CODE_POINT) return String.fromCodePoint(code);
    if (!char || /\d/.test(char)) refuse();
    const continuesLine = !/./.test(char);
    if (continuesLine) return "";
    return "\b\f\n\r\t\v"["bfnrtv".indexOf(char)] ?? char;
  });
}

/** Whether it is one literal, and no template with substitutions. */
export function isLoneLiteral(tokens: Token[]): boolean {
  return shapesOf(tokens) === ' "' && tokens[0]!.inner.length === 0;
}

/** The key that `"a"`, `["a"]` or `0` names. A computed one has none. */
export function readKey(key: Token): string | undefined {
  const tokens = key.shape === "[" ? key.inner : [key];
  if (!isLoneLiteral(tokens)) return undefined;

  const text = textOf(tokens);
  if (/^["'`]/.test(text)) return unescape(text.slice(1, -1));
  const isOldOctal = /^0\d/.test(text);
  const number = Number(text);
  return isOldOctal || Number.isNaN(number) ? undefined : String(number);
}

const PRIMITIVE = /^(?: [!+-])* (?:"|true|false)$/;

/**
 * Whether an argument list could be a function or an object, and then options.
 * `("name")`, `(fn, "name")` and `({ max: 3 })` could not.
 */
export function mayTakeFunction(list: Token[]): boolean {
  const all = splitAtCommas(list);
  const hasPrimitive = all.slice(0, 2)
    .some((argument) => PRIMITIVE.test(shapesOf(argument)));
  return !hasPrimitive && !all.every(isLiteral);
}

function isLiteral(tokens: Token[]): boolean {
  const shapes = shapesOf(tokens);
  if (shapes !== " [" && shapes !== " {") {
    return PRIMITIVE.test(shapes) || shapes === " null";
  }
  return splitAtCommas(tokens[0]!.inner).every((entry) =>
    shapes === " ["
      ? isLiteral(entry)
      : entry[1]?.shape === ":" && isLiteral(entry.slice(2))
  );
}
