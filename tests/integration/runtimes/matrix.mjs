// Holds a row's report against expected.mjs, for this suite and ../frameworks.
import assert from "node:assert/strict";
import { fail, pass } from "../harness/tally.mjs";
import { COLUMNS } from "./columns.mjs";
import { EXPECTED } from "./expected.mjs";
import { explain, FAULT, judge, leadsWithTarget, RIGHT } from "./judge.mjs";

/**
 * Sums up a column's verdicts. The count of refusals is part of the cell, so
 * that one more is noticed.
 */
function formatCell(verdicts) {
  if (!verdicts.length) return "n/a";
  const refusals = verdicts.filter((verdict) => verdict !== RIGHT);
  if (!refusals.length) return RIGHT;
  const codes = [...new Set(refusals)].sort().join(", ");
  const isPartial = refusals.length < verdicts.length;
  return isPartial ? `${refusals.length}/${verdicts.length} ${codes}` : codes;
}

/** Counts each case of one column, and then the cell that they make. */
function checkColumn(name, column, cases) {
  const promised = EXPECTED[name][column.title] ?? RIGHT;
  const own = cases.filter(({ module }) => column.modules.includes(module));
  const verdicts = own.map((observed) => judge(observed, column));
  own.forEach((observed, at) => {
    const verdict = verdicts[at];
    const isPromised = verdict !== FAULT && promised.includes(verdict);
    if (verdict === RIGHT || isPromised) pass();
    else fail(`${name}: ${column.title}: ${observed.name}`, explain(observed));
  });
  const found = formatCell(verdicts);
  if (found === promised) return [];
  const refused = own.filter((_, at) => verdicts[at] !== RIGHT);
  return [
    `${column.title}: expected "${promised}", found "${found}"`,
    ...refused.map((observed) => `  not right: ${observed.name}`),
  ];
}

export function checkReport(name, { cases, unhandled }) {
  assert(name in EXPECTED, "expected.mjs lacks this row");
  const differences = COLUMNS.flatMap((column) =>
    checkColumn(name, column, cases)
  );
  assert.deepEqual(unhandled, []);
  assert(!differences.length, differences.join("\n"));
}

/** For a module that is run alone, and has to be right in every build. */
export function checkAllRight({ cases }) {
  assert(cases.length > 0, "No case ran");
  for (const observed of cases) {
    assert(judge(observed) === RIGHT, explain(observed));
  }
}

/** For a build whose target is too low: each failure has to say so first. */
export function checkTargetIsBlamed({ cases }) {
  const failed = cases.filter((observed) => judge(observed) !== RIGHT);
  assert(failed.length > 0, "The target was not too low");
  const unclear = failed.filter(({ calls }) => !calls.every(leadsWithTarget));
  assert(
    !unclear.length,
    unclear.map((one) => `${one.name}\n${explain(one)}`).join("\n"),
  );
}
