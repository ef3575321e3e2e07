import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import {
  checkAgainst,
  checkCleanupsComeLast,
  checkClosedOnce,
  checkDependantsCloseFirst,
  inputRuns,
  linesOf,
} from "./checks.ts";
import type { Event } from "./labels.ts";
import { predict, type Prediction } from "./model.ts";
import type { Observation } from "./program.ts";
import { reachableFrom, type Recorder } from "./recorder.ts";
import { catches, eggsOf, type Graph, isLending, isStrict } from "./spec.ts";

/** What holds however a call's steps are timed. */
export async function checkSafe(graph: Graph, observed: Observation) {
  const { recorder, outcome, value, settledAt, leaked } = observed;
  const { events, id, controller } = recorder;
  for (const answer of await Promise.all(recorder.tooLate)) {
    assert.match(answer, /^closed/, "a lazy egg outlived the body");
  }
  assert.equal(settledAt, events.length, "settled before it closed");
  assert.equal(leaked, undefined, "an around's context reached the caller");
  assert.deepEqual(getEventListeners(controller.signal, "abort"), []);
  assert.deepEqual(recorder.stale, [], "a closed value was handed over");
  checkClosedOnce(graph, recorder);
  checkDependantsCloseFirst(recorder);

  const text = `${linesOf(events, "begin", "forced", "body")}`;
  for (const [owner] of text.matchAll(/call\d+/g)) assert.equal(owner, id);
  assert(linesOf(events, "body").length <= 1, "the body ran twice");
  assert.doesNotMatch(`${outcome} ${text}`, /foreign/);

  const failures = outcome.startsWith("threw") ? [value] : [];
  const reached = [...failures, ...recorder.caught].flatMap(reachableFrom);
  for (const error of recorder.thrown) {
    assert(reached.includes(error), `${error} was lost`);
  }
  if (graph.root.options?.signal) checkAbort(observed);
  checkRolledBack(graph, recorder);
  // Within one turn, the library cannot tell that an around left first.
  const hasLeft = recorder.runs.some(({ leftBeforeBody }) => leftBeforeBody);
  if (hasLeft && recorder.call.pace === "turn") {
    assert(
      failures.length + recorder.caught.length,
      "an around left unnoticed",
    );
  }
}

/** Unless the body succeeded in time, all that can catch a failure is given one. */
function checkRolledBack(
  { root, providers }: Graph,
  { call, events, runs }: Recorder,
) {
  const bodyAt = events.findIndex(({ step }) => step === "body");
  const abortAt = root.options?.signal ? call.abortAt ?? Infinity : Infinity;
  if (bodyAt >= 0 && call.body === "return" && abortAt > bodyAt + 1) return;
  for (const { step, label, detail, ordinal } of events) {
    if (step !== "close") continue;
    const { behaviour } = providers[runs[ordinal!].index];
    assert(!catches(behaviour) || detail, `${label} committed`);
  }
}

function checkAbort({ recorder: { events, call }, outcome }: Observation) {
  const afterwards = events.slice(call.abortAt ?? Infinity);
  assert.deepEqual(linesOf(afterwards, "begin"), [], "began after the abort");
  const bodyAt = events.findIndex(({ step }) => step === "body");
  if (bodyAt + 1 >= (call.abortAt ?? Infinity)) assert.match(outcome, /^threw/);
}

/** The call did what the model says, each step in the right async context. */
export async function checkRoute(graph: Graph, observed: Observation) {
  const { call, id, events } = observed.recorder;
  const expected = predict(graph, call, id);
  checkAgainst(expected, observed);
  const contexts = (events: Event[]) =>
    events.map(({ step, label, within = [] }) => {
      const wrappers = within.filter((at) => expected.wrappers.includes(at));
      return `${step} ${label} within ${wrappers}`;
    });
  assert.deepEqual(contexts(events), contexts(expected.events));
  checkLentFor(graph, observed.recorder);
  await checkSafe(graph, observed);
}

/** A callback that succeeds gives the body's result. */
function checkLentFor({ root }: Graph, { runs, events }: Recorder): void {
  const body = events.find(({ step }) => step === "body");
  for (const { lentFor } of runs) {
    if (!lentFor) continue;
    assert(body, "an around committed, though the body never ran");
    if (!root.isGenerator) assert.equal(lentFor.result, body.detail);
  }
}

function hasLazy({ root, providers }: Graph): boolean {
  return [root, ...providers].flatMap(eggsOf).some(({ lazy }) => lazy);
}

/** The call has the sequential values, and its guards and arounds keep order. */
export async function checkConcurrentRoute(graph: Graph, seen: Observation) {
  const { recorder, outcome } = seen;
  const { call, id, events } = recorder;
  await checkSafe(graph, seen);
  checkLentFor(graph, recorder);
  const calm = predict(graph, { ...call, faults: {}, abortAt: undefined }, id);
  const body = events.find(({ step }) => step === "body");
  const calmBody = calm.events.find(({ step }) => step === "body");
  const isCalm = !recorder.controller.signal.aborted &&
    recorder.runs.every(({ fault }) => !fault);
  if (hasLazy(graph)) {
    // Whether an attempt or the call comes first decides a loose egg's names.
    if (!isStrict(graph.root)) return;
    // It also decides whether an egg below a replacement gets the original.
    if (call.scopes?.length) return;
    if (body && calmBody) assert.equal(body.detail, calmBody.detail);
    if (isCalm && calmBody) assert.equal(outcome, calm.outcome);
    return;
  }
  checkInsideArounds(graph, recorder);
  checkCleanupsComeLast(recorder);
  if (!calmBody) return assert.equal(body, undefined);
  checkGuardsFirst(events, calm);
  const allowed = linesOf(calm.events, "begin");
  for (const line of linesOf(events, "begin")) {
    assert(allowed.includes(line), `${line} is not a sequential step`);
    allowed.splice(allowed.indexOf(line), 1);
  }
  if (isCalm) assert.equal(outcome, calm.outcome);
  if (!body) return;
  assert.deepEqual(allowed, [], "the body ran without these");
  assert.equal(body.detail, calmBody.detail);
  assert.deepEqual(aroundsOf(body, events), aroundsOf(calmBody, calm.events));
}

function aroundsOf({ within = [] }: Event, events: Event[]): string[] {
  const begun = events.filter(({ step }) => step === "begin");
  return within.map((ordinal) => begun[ordinal].label);
}

function checkInsideArounds(graph: Graph, { runs, events }: Recorder): void {
  const begun = events.filter(({ step }) => step === "begin");
  runs.forEach((run, at) => {
    for (const input of inputRuns(run)) {
      if (!isLending(graph.providers[input.index].behaviour)) continue;
      assert(
        begun[at].within?.includes(input.ordinal),
        `${run.label} began outside ${input.label}`,
      );
    }
  });
}

/** Nothing else begins until all that `before` opens is ready. */
function checkGuardsFirst(events: Event[], calm: Prediction): void {
  const opening = linesOf(calm.events.slice(0, calm.guardedAt), "ready");
  const begun = events.filter(({ step }) => step === "begin");
  if (begun.length <= opening.length) return;
  const earlier = events.slice(0, events.indexOf(begun[opening.length]));
  assert.deepEqual(linesOf(earlier, "ready"), opening, "overtook a guard");
  const isGuard = events.filter(({ step }) => step === "close")
    .map(({ ordinal }) => ordinal! < opening.length);
  assert.deepEqual(isGuard, isGuard.toSorted(), "a guard did not close last");
}
