// The table in docs/compatibility.md is the suite's list of expected results.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../package/shell.mjs";
import { RIGHT } from "./judge.mjs";

export const TABLE_PATH = "docs/compatibility.md";

/** The page's first table: its titles, and its cells by row name and title. */
export function readTable() {
  const [table] = readFileSync(join(ROOT, TABLE_PATH), "utf8")
    .match(/(?:^\|.*\n)+/m);
  const [[, ...titles], , ...lines] = table.trim().split("\n")
    .map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim()));
  const rows = new Map(lines.map(([name, ...cells]) => [
    name,
    Object.fromEntries(titles.map((title, at) => [title, cells[at]])),
  ]));
  return { titles, rows };
}

/**
 * Sums up a column's verdicts. The count of refusals is part of the cell, so
 * that one more is noticed.
 */
export function formatCell(verdicts) {
  if (!verdicts.length) return "n/a";
  const refusals = verdicts.filter((verdict) => verdict !== RIGHT);
  if (!refusals.length) return RIGHT;
  const codes = [...new Set(refusals)].sort().join(", ");
  const isPartial = refusals.length < verdicts.length;
  return isPartial ? `${refusals.length}/${verdicts.length} ${codes}` : codes;
}
