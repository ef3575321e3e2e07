/** Makes the step that asks a function for an egg which is not fixed. */
import {
  createQuestion,
  type Parameter,
  type Revision,
} from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import type { ArgumentReader } from "./arguments.ts";
import { fill } from "./fill.ts";
import { type Frame, parameterOf } from "./frame.ts";
import { invocationOf, needsOf } from "./invocation.ts";
import type { Names } from "./names.ts";
import type { AskStep } from "./plan.ts";

/**
 * Whether it is an egg to open. The caller of a function that is not strict may
 * replace one.
 */
export function needsEgg(
  { node }: Frame,
  { role, position, key, option }: Parameter,
  reader: ArgumentReader,
): boolean {
  if (role !== "egg") return false;
  if (node.parent || node.isStrict || option) return true;
  return !reader.has(position, key);
}

/**
 * The step for the frame's next parameter, or a new guess at its function's
 * eggs.
 */
export function createAskStep(
  frame: Frame,
  names: Names,
  reader: ArgumentReader,
): AskStep | Revision {
  const { node, info, inputs, objects } = frame;
  const question = createQuestion(info, parameterOf(frame)!, {
    isProvider: node.parent !== undefined,
    isStrict: node.isStrict,
    hasEggAlready: () =>
      itemsOf(inputs).some(({ parameter }) =>
        parameter.role === "egg" && !parameter.option
      ),
    lastTrial: frame.asked?.trial,
    needsEgg: (parameter) => needsEgg(frame, parameter, reader),
    wouldFill: (parameter) => names.wouldFill(node, parameter),
    hasObject: (position) =>
      node.parent ? objects.includes(position) : reader.has(position),
  });
  if ("revised" in question) return question;

  for (const parameter of question.trial?.laterNames ?? []) {
    frame = fill(frame, parameter, names);
  }
  const needs = needsOf(frame, question);
  return {
    kind: "ask",
    node,
    frame,
    needs,
    invocation: invocationOf(frame),
    question,
  };
}
