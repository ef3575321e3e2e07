// Decides whether what a case did is right, a clear refusal or a fault.
import { isDeepStrictEqual } from "node:util";

export const RIGHT = "yes";
export const FAULT = "fault";
const UNCHECKED = "unchecked";

function isRight(call, { gives, refuses, logs }) {
  const isRightResult = refuses
    ? call.code === refuses
    : !call.error && isDeepStrictEqual(call.value, gives);
  return isRightResult &&
    isDeepStrictEqual(call.log, logs ?? (refuses ? [] : ["body"]));
}

/** It says what to change, nothing ran twice, and nothing stayed open. */
function isClearRefusal({ code, error, log }, { advice, forbids }) {
  const count = (pattern) => log.filter((line) => pattern.test(line)).length;
  return !!code && (/ES2018/.test(error) || !!advice?.test(error)) &&
    !log.some((line) => forbids?.test(line)) &&
    new Set(log).size === log.length &&
    count(/^open /) === count(/^(?:close|rollback) /);
}

/** Gives `RIGHT`, `FAULT`, `UNCHECKED`, or the code that refused all its calls. */
export function judge({ calls, ...expected }, column = {}) {
  const verdicts = new Set(calls.map((call) => {
    if (isRight(call, expected)) return RIGHT;
    if (call.value === UNCHECKED && !call.log.length) return UNCHECKED;
    return isClearRefusal(call, column) ? call.code : FAULT;
  }));
  return verdicts.size === 1 ? [...verdicts][0] : FAULT;
}

/** Whether the first sentence of a call's error blames the build target. */
export function leadsWithTarget({ code, error = "" }) {
  const [firstSentence] = error.split(/\.(?:\s|$)/);
  return !!code && /ES2018|build target/.test(firstSentence);
}

/** What a case should have done, and each different thing that it did. */
export function explain({ gives, refuses, logs, calls }) {
  const seen = new Set(calls.map((call) => `got    ${JSON.stringify(call)}`));
  return [`wanted ${JSON.stringify({ gives, refuses, logs })}`, ...seen].join(
    "\n",
  );
}
