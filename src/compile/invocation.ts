/** Turns a frame into what the run stage needs to call its function. */
import { isTable, type Question } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import type { Frame, Input } from "./frame.ts";
import type { Node } from "./node.ts";
import type { Invocation } from "./plan.ts";

export function invocationOf(frame: Frame): Invocation {
  const { node, info } = frame;
  const inputs: Input[] = [];
  const eggs: Input[] = [];
  for (const input of itemsOf(frame.inputs)) {
    const { role, binding, option } = input.parameter;
    if (role === "egg" && binding) eggs.push(input);
    else if (!option) inputs.push(input);
  }
  const objects = frame.objects.map((position) => {
    const { keys } = info.patterns.find((each) => each.position === position)!;
    const hasRest = info.parameters
      .some((each) => each.role === "rest" && each.position === position);
    const allKeysBut = hasRest
      ? new Set([...keys, ...node.hiddenKeys])
      : undefined;
    return { position, allKeysBut, isForTable: isTable(info) };
  });
  // The keys of `context` follow the caller's arguments, and are for providers
  // only.
  const passesAll = !node.parent && (!info.options?.context || isTable(info));
  const passesNone = node.parent && objects.length + inputs.length === 0;
  const arity = passesAll ? undefined : passesNone ? 0 : info.arity;
  const isClass = info.returns === "instance";
  return { fn: info.fn, isClass, node, arity, objects, inputs, eggs };
}

/**
 * The nodes whose values a function needs to run, or only to answer a question.
 */
export function needsOf({ inputs }: Frame, question?: Question): Node[] {
  if (question?.isProbed) return [];
  return itemsOf(inputs)
    .filter((input) => !question || isNeededToAsk(input, question))
    .flatMap(({ source }): Node | Node[] => source ?? []);
}

/**
 * A value is not needed if nothing before the end of the egg's default reads
 * it.
 */
function isNeededToAsk({ parameter }: Input, question: Question): boolean {
  const { binding, role, isOptional } = parameter;
  const wouldRunDefault = role === "name" && isOptional;
  return !!question.trial || !binding || wouldRunDefault ||
    binding.usedAt < question.parameter.binding!.endsAt;
}
