/** Prepares the step that asks a function for an egg. */
import { type Parameter, pose, type Revision } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import type { Caller } from "./caller.ts";
import { fill } from "./fill.ts";
import { type Frame, parameterOf } from "./frame.ts";
import { invocationOf, needsOf } from "./invocation.ts";
import type { Names } from "./names.ts";
import type { AskStep, Fault } from "./plan.ts";

/** Only the caller of a hatched function that is not strict can replace an egg. */
export function needsEgg(
  { node }: Frame,
  { role, position, key, duty }: Parameter,
  caller: Caller,
): boolean {
  if (role !== "egg") return false;
  if (node.parent || node.isStrict || duty) return true;
  return !caller.has(position, key);
}

/** The step for the frame's next parameter, unless something comes before that. */
export function prepareAsking(
  frame: Frame,
  names: Names,
  caller: Caller,
): AskStep | Revision | Fault {
  const { node, recipe, inputs, objects } = frame;
  const question = pose(recipe, parameterOf(frame)!, {
    isProvider: node.parent !== undefined,
    isStrict: node.isStrict,
    isSettled: () =>
      itemsOf(inputs).some(({ parameter }) =>
        parameter.role === "egg" && !parameter.duty
      ),
    lastTrial: frame.asked?.trial,
    needsEgg: (parameter) => needsEgg(frame, parameter, caller),
    wouldFill: (parameter) => names.wouldFill(node, parameter),
    hasObject: (position) =>
      node.parent ? objects.includes(position) : caller.has(position),
  });
  if ("revised" in question) return question;

  let asked = frame;
  for (const parameter of question.ahead) {
    const filled = fill(asked, parameter, names);
    if ("code" in filled) return filled;
    asked = filled;
  }
  return {
    kind: "ask",
    node,
    frame: asked,
    needs: needsOf(asked, question),
    question,
    invocation: invocationOf(asked),
    sequels: undefined,
    templates: [],
  };
}
