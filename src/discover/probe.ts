/**
 * A probe finds out which provider an egg has, without running its function's
 * body. It calls the function with a placeholder for every other parameter, so
 * that only that one default is evaluated, and its `Egg(…)` interrupts the
 * function.
 */
import { ignore } from "../promises.ts";
import { declare } from "./declaration.ts";
import {
  eggsOf,
  type FixedEgg,
  type FunctionInfo,
  type Parameter,
} from "./info.ts";
import {
  type EggArguments,
  type Injection,
  type Injector,
  invoke,
} from "./inject.ts";

/** How long an array pattern may be. */
const MAX_ELEMENTS = 64;

/**
 * An object that any pattern can destructure. Only `absentKey` is undefined.
 */
function createPlaceholder(absentKey?: string): object {
  return new Proxy({}, {
    get(_, key): unknown {
      if (key === Symbol.iterator) {
        return () => Array(MAX_ELEMENTS).fill(PLACEHOLDER).values();
      }
      return key === absentKey ? undefined : PLACEHOLDER;
    },
  });
}

const PLACEHOLDER = createPlaceholder();

/**
 * What the parameter's default passes to `Egg(…)`, unless it throws. It must
 * not read another parameter.
 */
export function probe(
  info: FunctionInfo,
  { position, key }: Parameter,
  receiver?: unknown,
): EggArguments | undefined {
  const args = Array(position).fill(PLACEHOLDER);
  args.push(key === undefined ? undefined : createPlaceholder(key));
  // With no values to serve, all that the injector needs is set by `invoke`.
  const injector = {} as Injector;
  const isClass = info.returns === "instance";
  const injection: Injection = { fn: info.sourceFn, isClass, eggs: [] };
  try {
    ignore(invoke(injector, injection, receiver, args, () => {}));
  } catch {
    // A call meets the same error when it asks for that egg.
  }
  return injector.interruption?.extra;
}

/**
 * Whether all its eggs spell `Egg` alike, so that each of them is sure to be
 * one.
 */
export function canProbe(info: FunctionInfo): boolean {
  const callees = eggsOf(info).map(({ binding }) => binding?.call?.callee);
  return info.isCertain && new Set(callees).size === 1;
}

/**
 * Whether a probe can read the egg: it names a variable or `this`, or a member.
 */
export function isProbeable(
  info: FunctionInfo,
  { binding }: Parameter,
  receiver?: unknown,
): boolean {
  const { reference } = binding!.call!;
  return !!(reference === "this" ? receiver : reference) && canProbe(info);
}

/** The egg that a parameter has now, if a probe can read it. */
export function readEgg(
  info: FunctionInfo,
  parameter: Parameter,
  receiver?: unknown,
): FixedEgg | undefined {
  return isProbeable(info, parameter, receiver)
    ? toEgg(probe(info, parameter, receiver))
    : undefined;
}

/** Gives nothing if the argument is no provider, or the options are bad. */
export function toEgg(found: EggArguments | undefined): FixedEgg | undefined {
  try {
    return found &&
      { egg: declare(found.argument, found.flags), argument: found.argument };
  } catch {
    return undefined;
  }
}

/**
 * Whether an earlier, ordinary default runs code, which may throw or change the
 * egg.
 */
export function followsCode(
  { parameters }: FunctionInfo,
  parameter: Parameter,
): boolean {
  return parameters.slice(0, parameters.indexOf(parameter))
    .some(({ role, binding }) => role !== "egg" && binding?.runsCode);
}

/**
 * The parameter's egg, if it is the same in every call and can be known by now.
 */
export function findFixedEgg(
  info: FunctionInfo,
  parameter: Parameter,
): FixedEgg | undefined {
  if (
    parameter.isVariable && !parameter.fixed && !followsCode(info, parameter)
  ) {
    parameter.fixed = readEgg(info, parameter);
  }
  return parameter.fixed;
}
