// What a mutant changes, and whether it counts.
import * as fs from "node:fs";

const THREE_WORDS = /\b[A-Za-z][a-z']*(?: [A-Za-z][a-z']*){2}\b/;
const sources = new Map();

/** Lines and columns are counted from `base`. */
export function describeMutant(mutant, base, snapshot) {
  const { location: { start, end }, replacement, mutatorName } = mutant;
  const file = mutant.fileName.slice(mutant.fileName.lastIndexOf("/src/") + 1);
  if (!sources.has(file)) {
    const source = fs.readFileSync(`${snapshot}/${file}`, "utf8");
    sources.set(file, source.split("\n"));
  }
  const lines = sources.get(file).slice(start.line - base, end.line - base + 1);
  const context = lines.join("\n");
  const endsAt = context.length - lines.at(-1).length + end.column - base;
  const original = context.slice(start.column - base, endsAt);
  return {
    file,
    line: start.line - base + 1,
    original,
    replacement,
    /** Stays the same when other lines of the file change. */
    key: JSON.stringify([
      file,
      context,
      start.column - base,
      endsAt,
      replacement,
    ]),
    /** The one exclusion: emptying a string that has three words in a row. */
    isWording: mutatorName === "StringLiteral" && THREE_WORDS.test(original),
  };
}
