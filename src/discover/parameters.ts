/** Sorts what a function takes into eggs and names. */
import type { Binding, Signature } from "../read/signature.ts";
import type { Declaration } from "./declaration.ts";
import { namesOfPosition } from "./minified/names.ts";
import { guessSpelling, mayBeEgg, type Spelling } from "./minified/spelling.ts";
import type { Inputs, Parameter, Pattern } from "./recipe.ts";

/** Every parameter is made here, so that all have one shape. */
function createParameter(known: Partial<Parameter>): Parameter {
  return {
    role: known.role ?? "egg",
    position: known.position ?? 0,
    key: known.key,
    name: known.name ?? known.key,
    formerName: known.formerName,
    isOptional: known.isOptional ?? false,
    binding: known.binding,
    duty: known.duty,
    isFixed: known.isFixed ?? false,
    fixed: known.fixed,
  };
}

/** The inputs of a function that has its eggs as defaults. */
export function inputsOfSignature(
  signature: Signature,
  spelling: Spelling = guessSpelling(signature),
): Inputs {
  const parameters: Parameter[] = [];
  const patterns: Pattern[] = [];

  function roleOf({ call, isRest }: Binding): Parameter["role"] {
    if (isRest) return "rest";
    const isEgg = call && mayBeEgg(call) && spelling.isEgg(call.callee);
    return isEgg ? "egg" : "name";
  }

  function add(binding: Binding, place: Partial<Parameter>): void {
    parameters.push(createParameter({
      role: roleOf(binding),
      binding,
      isOptional: binding.fallback !== "none",
      isFixed: looksFixed(binding),
      ...place,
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
  const isCertain = spelling.isCertain || !hasEggs;
  return {
    parameters,
    patterns,
    arity: signature.parameters.length,
    isCertain,
  };
}

/** A variable, with literal options, is taken to be the same on every call. */
function looksFixed({ call }: Binding): boolean {
  return call?.path?.length === 1 && call.path[0] !== "this" &&
    call.options !== undefined;
}

/** The inputs of a function that takes every name and these eggs as one object. */
export function inputsOfTable(table: [string, Declaration][]): Inputs {
  const eggs = table.map(([key, egg]) =>
    createParameter({ key, fixed: { egg, subject: undefined } })
  );
  const keys = table.map(([key]) => key);
  return {
    parameters: [createParameter({ role: "rest" }), ...eggs],
    patterns: [{ position: 0, keys, hasDefault: false }],
    arity: 1,
    isCertain: true,
  };
}

/** The egg of `signal`, or one of `before`. */
export function createDuty(
  duty: Parameter["duty"],
  egg: Declaration,
): Parameter {
  return createParameter({ duty, fixed: { egg, subject: undefined } });
}
