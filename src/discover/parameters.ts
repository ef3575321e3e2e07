/** Sorts what a function takes into eggs and names. */
import type { Binding, Signature } from "../read/signature.ts";
import type { Declaration } from "./declaration.ts";
import { namesOfPosition } from "./builds/names.ts";
import { guessSpelling, mayBeEgg, type Spelling } from "./builds/spelling.ts";
import type { Parameter, ParameterList } from "./info.ts";

/** Every parameter is made here, so that all have one shape. */
export function createParameter(known: Partial<Parameter>): Parameter {
  return {
    role: "egg",
    position: 0,
    key: undefined,
    name: known.key,
    formerName: undefined,
    isOptional: false,
    binding: undefined,
    option: undefined,
    isVariable: false,
    fixed: undefined,
    ...known,
  };
}

/** The parameters of a function that has its eggs as defaults. */
export function parametersOf(
  signature: Signature,
  spelling: Spelling = guessSpelling(signature),
): ParameterList {
  const parameters: Parameter[] = [];
  const patterns: ParameterList["patterns"][number][] = [];

  function roleOf({ call, isRest }: Binding): Parameter["role"] {
    if (isRest) return "rest";
    const isEgg = call && mayBeEgg(call) && spelling.isEgg(call.callee);
    return isEgg ? "egg" : "name";
  }

  function add(binding: Binding, known: Partial<Parameter>): void {
    parameters.push(createParameter({
      role: roleOf(binding),
      binding,
      isOptional: binding.fallback !== "none",
      isVariable: binding.call?.reference === "variable",
      ...known,
    }));
  }

  signature.parameters.forEach((binding, position) => {
    const { keys, fallback, isRest } = binding;
    if (isRest) return;
    if (!keys || roleOf(binding) === "egg") {
      return add(binding, { position, ...namesOfPosition(binding, signature) });
    }
    patterns.push({
      position,
      keys: keys.filter((key) => !key.isRest).map((key) => key.name!),
      hasDefault: fallback === "value",
    });
    for (const key of keys) {
      add(key, {
        position,
        key: key.isRest ? undefined : key.name,
        isOptional: key.fallback !== "none" || fallback === "empty",
      });
    }
  });

  const hasEggs = parameters.some(({ role }) => role === "egg");
  return {
    parameters,
    patterns,
    arity: signature.parameters.length,
    isCertain: spelling.isCertain || !hasEggs,
  };
}

/**
 * The parameters of a table's function: one object, with every name and the
 * eggs.
 */
export function parametersOfTable(
  table: [string, Declaration][],
): ParameterList {
  const eggs = table.map(([key, egg]) =>
    createParameter({ key, fixed: { egg } })
  );
  const keys = table.map(([key]) => key);
  return {
    parameters: [createParameter({ role: "rest" }), ...eggs],
    patterns: [{ position: 0, keys, hasDefault: false }],
    arity: 1,
    isCertain: true,
  };
}
