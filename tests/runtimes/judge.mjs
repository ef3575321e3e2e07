// Decides whether what a case did is right, a clear refusal or a fault.
import { isDeepStrictEqual } from "node:util";

export const RIGHT = "yes";
export const FAULT = "fault";

function isRight(call, { gives, refuses, logs }) {
  const isRightResult = refuses
    ? call.code === refuses
    : !call.error && isDeepStrictEqual(call.value, gives);
  return isRightResult &&
    isDeepStrictEqual(call.log, logs ?? (refuses ? [] : ["body"]));
}

/** It says what to change, nothing ran twice, and nothing stayed open. */
function isClearRefusal({ code, error, log }, advice) {
  const count = (pattern) => log.filter((line) => pattern.test(line)).length;
  return !!code && (/ES2018/.test(error) || !!advice?.test(error)) &&
    new Set(log).size === log.length &&
    count(/^open /) === count(/^(?:close|rollback) /);
}

/** Gives `RIGHT`, `FAULT`, or the code that all the case's calls were refused with. */
export function judge({ calls, ...expected }, { advice } = {}) {
  const verdicts = new Set(calls.map((call) => {
    if (isRight(call, expected)) return RIGHT;
    return isClearRefusal(call, advice) ? call.code : FAULT;
  }));
  return verdicts.size === 1 ? [...verdicts][0] : FAULT;
}

/** What a case should have done, and each different thing that it did. */
export function explain({ gives, refuses, logs, calls }) {
  const seen = new Set(calls.map((call) => `got    ${JSON.stringify(call)}`));
  return [`wanted ${JSON.stringify({ gives, refuses, logs })}`, ...seen].join(
    "\n",
  );
}
