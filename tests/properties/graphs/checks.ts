import assert from "node:assert/strict";
import type { Event } from "./labels.ts";
import { predict, type Prediction } from "./model.ts";
import type { Observation } from "./program.ts";
import { reachableFrom, type Recorder, type Run } from "./recorder.ts";
import {
  eggsOf,
  type Graph,
  isLending,
  isYielding,
  type Override,
} from "./spec.ts";

export function lines(events: readonly Event[]): string[] {
  return events.map(({ step, label, detail = "" }) =>
    `${step} ${label} ${detail}`
  );
}

export function linesOf(
  events: readonly Event[],
  ...steps: string[]
): string[] {
  return lines(events.filter(({ step }) => steps.includes(step))).sort();
}

/** The call did exactly what the model says, and all of it before it settled. */
export function checkSequential(
  graph: Graph,
  observed: Observation,
  overrides?: readonly Override[],
): void {
  const { call, id } = observed.recorder;
  checkAgainst(predict(graph, call, id, overrides), observed);
}

export function checkAgainst(
  expected: Prediction,
  { recorder, outcome, settledAt }: Observation,
): void {
  assert.deepEqual(
    [...lines(recorder.events), outcome],
    [...lines(expected.events), expected.outcome],
  );
  assert.equal(settledAt, expected.events.length, "settled before it closed");
}

/** No run leaks or closes twice, whatever the order of opening. */
export function checkClosedOnce(graph: Graph, recorder: Recorder): void {
  const { readied, closings, events } = recorder;
  assert.equal(new Set(closings).size, closings.length, "closed twice");
  assert(!events.some(({ detail }) => detail === "by mistake"));
  const eggs = [graph.root, ...graph.providers].flatMap(eggsOf);
  const replacements = recorder.call.scopes?.map(([, index]) => index) ?? [];
  for (const run of readied) {
    const { behaviour } = graph.providers[run.index];
    const mayBeSpared = eggs.some((egg) =>
      !egg.dispose &&
      (egg.target === run.index || replacements.includes(run.index))
    );
    const isLent = isLending(behaviour) && !run.fault?.endsWith("Early");
    if (
      isYielding(behaviour) || isLent ||
      behaviour === "disposable" && !mayBeSpared
    ) {
      assert(closings.includes(run), `${run.label} was left open`);
    }
  }
}

export function checkDependantsCloseFirst({ closings }: Recorder): void {
  closings.forEach((run, at) => {
    for (const input of inputRuns(run)) {
      assert(
        !closings.slice(0, at).includes(input),
        `${input.label} closed before its dependant ${run.label}`,
      );
    }
  });
}

export function checkCleanupsComeLast({ events, closings }: Recorder): void {
  const closing = events.slice(events.length - 2 * closings.length);
  assert.deepEqual(
    closing.map(({ step, label }) => `${step} ${label}`),
    closings.flatMap(({ label }) => [`close ${label}`, `closed ${label}`]),
    "cleanups come last, one at a time",
  );
}

export function inputRuns({ received }: Run): Run[] {
  return received.flatMap(([, value]) => (value as { run?: Run })?.run ?? []);
}

function reachesBody({ events }: Prediction): boolean {
  return events.some(({ step }) => step === "body");
}

/** The call has the sequential values, though its steps come in another order. */
export function checkConcurrent(graph: Graph, observed: Observation): void {
  const { recorder, outcome, value, settledAt } = observed;
  const { call, id, events, readied, closings } = recorder;
  const expected = predict(graph, call, id);
  assert.equal(settledAt, events.length, "settled before it closed");
  checkClosedOnce(graph, recorder);
  checkDependantsCloseFirst(recorder);
  checkCleanupsComeLast(recorder);

  // Within one turn, the log cannot tell which value the library saw first.
  if (call.pace === "turn") {
    const inReverse = readied.filter((run) => closings.includes(run)).reverse();
    assert(closings.every((run, at) => run === inReverse[at]), "not reversed");
  }
  for (const error of recorder.thrown) {
    assert(outcome.startsWith("threw"), `${error} was swallowed`);
    assert(reachableFrom(value).includes(error), `${error} was lost`);
  }

  if (reachesBody(expected)) {
    const steps = ["begin", "body", "closed"];
    assert.deepEqual(
      linesOf(events, ...steps),
      linesOf(expected.events, ...steps),
    );
    // With faults in cleanups, the order decides how the errors combine.
    const isOrderFree = closings.every(({ fault }) => !fault);
    if (isOrderFree) assert.equal(outcome, expected.outcome);
    else assert.equal(outcome.split(" ")[0], expected.outcome.split(" ")[0]);
    return;
  }
  assert.match(outcome, /^threw/);
  assert.deepEqual(linesOf(events, "body"), []);
  // It may have got further than a sequential call, but only with right values.
  const faultless = predict(graph, { ...call, faults: {} }, id);
  if (!reachesBody(faultless)) return;
  const allowed = linesOf(faultless.events, "begin");
  for (const line of linesOf(events, "begin")) {
    assert(allowed.includes(line), `${line} is not a sequential step`);
    allowed.splice(allowed.indexOf(line), 1);
  }
}
