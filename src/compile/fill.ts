/** Fills a provider's parameters by name. Each function gives the next frame. */
import type { Parameter } from "../discover/mod.ts";
import { append } from "../list.ts";
import { missing } from "./faults.ts";
import { createInput, type Frame } from "./frame.ts";
import type { Found, Names } from "./names.ts";
import type { Fault } from "./plan.ts";

/** Decides which object parameters get an object in place of their default. */
export function prepareObjects(frame: Frame, names: Names): Frame {
  const { node, recipe } = frame;
  if (!node.parent) return frame;

  let prepared = frame;
  const objects: number[] = [];
  for (const { position, keys, hasDefault } of recipe.patterns) {
    if (!hasDefault || keys.some((key) => names.has(node, key))) {
      objects.push(position);
      continue;
    }
    // That these keys were not found is part of what the provider was given.
    for (const parameter of recipe.parameters) {
      if (parameter.position !== position || parameter.role !== "name") {
        continue;
      }
      const optional = { ...parameter, isOptional: true };
      prepared = noteUse(prepared, optional, names.resolve(node, optional));
    }
  }
  return { ...prepared, objects };
}

export function fill(
  frame: Frame,
  parameter: Parameter,
  names: Names,
): Frame | Fault {
  const { role, position, key } = parameter;
  const isInObject = key !== undefined || role === "rest";
  if (isInObject && !frame.objects.includes(position)) return frame;
  if (role === "rest") return fillRest(frame, parameter, names);

  const found = names.resolve(frame.node, parameter);
  if (found === "missing") return missing(frame, parameter, names);
  const noted = noteUse(frame, parameter, found);
  if (found === "default") return noted;
  const input = createInput(frame, parameter, found);
  return { ...noted, inputs: append(frame.inputs, input) };
}

/** The caller's keys differ from call to call, so the run stage adds those. */
function fillRest(frame: Frame, parameter: Parameter, names: Names): Frame {
  const { node, recipe } = frame;
  const { keys } = recipe.patterns
    .find(({ position }) => position === parameter.position)!;
  const wanted = names.namesForRest(node);
  for (const key of keys) wanted.delete(key);

  let { inputs } = frame;
  for (const name of wanted) {
    const found = names.find(node, name);
    if (!found || found.place === "key") continue;
    inputs = append(
      inputs,
      createInput(frame, parameter, found, undefined, name),
    );
  }
  const place = frame.origin!.frame.scope;
  const uses = append(frame.uses, {
    parameter,
    isStrict: node.isStrict,
    place,
  });
  return { ...frame, inputs, uses };
}

function noteUse(
  frame: Frame,
  parameter: Parameter,
  found: Found | string,
): Frame {
  const use = {
    parameter,
    isStrict: frame.node.isStrict,
    place: placeOf(found),
  };
  return { ...frame, uses: append(frame.uses, use) };
}

export function placeOf(found: Found | string): unknown {
  return typeof found === "string" ? found : found.place;
}
