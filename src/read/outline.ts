import { unescape } from "./literals.ts";
import { refuse, shapesBefore, shapesFrom, type Token } from "./tokens.ts";

/** The parts of a function, or of a class's constructor. */
export interface Outline {
  readonly isArrow: boolean;
  readonly isGenerator: boolean;
  /** Its parameter list has no white space in it or after it. */
  readonly isCompact: boolean;
  /** What is between the parentheses. */
  readonly parameters: Token[];
  /** What is between the braces, or an arrow's expression. */
  readonly body: Token[];
}

/** `class() {}` is a method. */
const CLASS_HEAD = /^ (?:class [^(]|@)/;
const CONSTRUCTOR = /^["']?constructor["']?$/;
/**
 * The shapes before a function called `constructor` that is not the class's.
 */
const NOT_CONSTRUCTOR = / (?:static(?: async| get| set)?|function)(?: \*)?$/;

export function isClass(tokens: Token[]): boolean {
  return CLASS_HEAD.test(shapesFrom(tokens, 0));
}

/** A class without a constructor has no outline. */
export function readOutline(tokens: Token[]): Outline | undefined {
  if (isClass(tokens)) {
    const members = tokens.at(-1)!.inner;
    const start = members.findIndex((_, at) =>
      opensBlock(members, at) && namesConstructor(members, at - 1)
    );
    return start < 0 ? undefined : outlineAt(members, start, false);
  }

  const start = tokens.findIndex((_, at) =>
    opensBlock(tokens, at) || tokens[at + 1]?.shape === "=>"
  );
  if (start < 0) refuse();
  return outlineAt(tokens, start, shapesBefore(tokens, start).includes("*"));
}

/** `start` is the index of the parameter list. */
function outlineAt(
  tokens: Token[],
  start: number,
  isGenerator: boolean,
): Outline {
  const list = tokens[start]!;
  const next = tokens[start + 1]!;
  const isArrow = next.shape === "=>";
  const body = isArrow ? tokens.slice(start + 2) : [next];
  return {
    isArrow,
    isGenerator,
    isCompact: list.gaps === next.gaps,
    parameters: list.shape === "(" ? list.inner : [list],
    body: body[0]?.shape === "{" ? body[0].inner : body,
  };
}

function opensBlock(tokens: Token[], at: number): boolean {
  return tokens[at]!.shape === "(" && tokens[at + 1]?.shape === "{";
}

function namesConstructor(members: Token[], at: number): boolean {
  const name = unescape(members[at]?.text ?? "");
  return CONSTRUCTOR.test(name) &&
    !NOT_CONSTRUCTOR.test(shapesBefore(members, at));
}
