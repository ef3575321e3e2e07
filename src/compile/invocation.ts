/** Turns a frame into what is needed to call its function. */
import { isTable, type Question } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import type { Frame, Input } from "./frame.ts";
import type { Node } from "./node.ts";
import type { Invocation, NewObject } from "./plan.ts";

export function invocationOf(frame: Frame): Invocation {
  const { node, recipe } = frame;
  const { provider } = node.egg;
  const isRoot = node.parent === undefined;
  const inputs: Input[] = [];
  const eggs: Input[] = [];
  for (const input of itemsOf(frame.inputs)) {
    const { role, binding, duty } = input.parameter;
    if (role === "egg" && binding) eggs.push(input);
    else if (!duty) inputs.push(input);
  }
  const objects = frame.objects.map((position) => newObject(frame, position));
  return {
    fn: recipe.fn,
    isClass: recipe.gives === "instance",
    site: node,
    isRoot,
    isShare: recipe.share !== undefined,
    receiver: typeof provider === "function" ? undefined : provider,
    arity: recipe.arity,
    isBare: !isRoot && objects.length === 0 && inputs.length === 0,
    objects,
    inputs,
    eggs,
  };
}

function newObject({ node, recipe }: Frame, position: number): NewObject {
  const takesAll = recipe.parameters.some((parameter) =>
    parameter.role === "rest" && parameter.position === position
  );
  const { keys } = recipe.patterns.find((each) => each.position === position)!;
  return {
    position,
    allKeysBut: takesAll ? new Set([...keys, ...node.hiddenKeys]) : undefined,
    isForTable: isTable(recipe),
  };
}

/** The nodes whose values a function needs, to run or only to be asked. */
export function needsOf({ inputs }: Frame, question?: Question): Node[] {
  return itemsOf(inputs)
    .filter((input) => !question || isNeededToAsk(input, question))
    .map(({ source }) => source)
    .filter((source) => source !== undefined);
}

/** Asking does without a value that no default in front of the egg looks at. */
function isNeededToAsk({ parameter }: Input, question: Question): boolean {
  const { binding, role, isOptional } = parameter;
  const wouldRunDefault = role === "name" && isOptional;
  return question.trial !== undefined || !binding || wouldRunDefault ||
    binding.usedAt < question.parameter.binding!.endsAt;
}
