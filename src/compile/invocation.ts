/** Turns a frame into what is needed to call its function. */
import { isTable, type Question } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import type { Frame, Input } from "./frame.ts";
import type { Node } from "./node.ts";
import type { Invocation, NewObject } from "./plan.ts";

export function invocationOf(frame: Frame): Invocation {
  const { node, recipe } = frame;
  const { provider } = node.egg;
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
    calledOn: recipe.isCalledOnCall
      ? "call"
      : node.parent
      ? "provider"
      : "this",
    receiver: typeof provider === "function" ? undefined : provider,
    passes: whatToPass(frame, objects.length + inputs.length),
    arity: recipe.arity,
    objects,
    inputs,
    eggs,
  };
}

function whatToPass(
  { node, recipe }: Frame,
  count: number,
): Invocation["passes"] {
  if (node.parent) return count === 0 ? "nothing" : "inputs";
  // The keys of `context` follow the arguments, and are for providers only.
  const hasMore = recipe.terms?.hasContext && !isTable(recipe);
  return hasMore ? "arguments without context" : "arguments";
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
  if (question?.isProbed) return [];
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
