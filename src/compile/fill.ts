/**
 * Fills a provider's parameters by name. Each function returns the next frame.
 */
import type { Parameter } from "../discover/mod.ts";
import { append } from "../list.ts";
import { missingFault } from "./faults.ts";
import { createInput, type Frame, type Origin } from "./frame.ts";
import { type Names, originOf } from "./names.ts";

/**
 * Decides which destructured parameters get an object. One like
 * `{ limit } = defaults` gets none, unless one of its keys has a value.
 */
export function prepareObjects(frame: Frame, names: Names): Frame {
  const { node, info } = frame;
  if (!node.parent) return frame;

  let prepared = frame;
  const objects: number[] = [];
  for (const { position, keys, hasDefault } of info.patterns) {
    if (!hasDefault || keys.some((key) => names.has(node, key))) {
      objects.push(position);
      continue;
    }
    // An egg that does find these keys must not share this run.
    for (const parameter of info.parameters) {
      if (parameter.position !== position || parameter.role !== "name") {
        continue;
      }
      const optional = { ...parameter, isOptional: true };
      prepared = noteUse(
        prepared,
        optional,
        originOf(names.resolve(node, optional)),
      );
    }
  }
  return { ...prepared, objects };
}

export function fill(frame: Frame, parameter: Parameter, names: Names): Frame {
  const { role, position, key } = parameter;
  const isInObject = key !== undefined || role === "rest";
  if (isInObject && !frame.objects.includes(position)) return frame;
  if (role === "rest") return fillRest(frame, parameter, names);

  const found = names.resolve(frame.node, parameter);
  if (found === "missing") throw missingFault(frame, parameter, names);
  const noted = noteUse(frame, parameter, originOf(found));
  if (found === "default") return noted;
  return {
    ...noted,
    inputs: append(frame.inputs, createInput(frame, parameter, found)),
  };
}

/** The caller's keys differ from call to call, so the run stage adds those. */
function fillRest(frame: Frame, parameter: Parameter, names: Names): Frame {
  const { node, info, parent } = frame;
  const { keys } = info.patterns.find(({ position }) =>
    position === parameter.position
  )!;
  const wanted = names.all();
  for (const key of keys) wanted.delete(key);

  let { inputs } = frame;
  for (const name of wanted) {
    const found = names.find(node, name);
    if (!found || found.origin === "key") continue;
    inputs = append(inputs, createInput(frame, parameter, found, name));
  }
  return noteUse({ ...frame, inputs }, parameter, parent!.frame.keyScope);
}

function noteUse(frame: Frame, parameter: Parameter, origin: Origin): Frame {
  const { isStrict } = frame.node;
  return {
    ...frame,
    uses: append(frame.uses, { parameter, isStrict, origin }),
  };
}
