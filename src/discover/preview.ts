/**
 * Looks at a function's eggs for `checkEggs`, and leaves no trace for calls.
 */
import { initializesFirst, isBytecode } from "../read/signature.ts";
import { sourceOf } from "../values.ts";
import { movesDefaults } from "./builds/lowered.ts";
import type { FixedEgg, FunctionInfo, Parameter } from "./info.ts";
import type { EggArguments } from "./inject.ts";
import { canProbe, probe, toEgg } from "./probe.ts";

/** What a default passed to `Egg(…)`. */
export interface EggPreview extends EggArguments {
  /** There is none if the argument was no provider, or the options were bad. */
  readonly fixed: FixedEgg | undefined;
  /** A second look showed another provider. */
  readonly isMadeAnew: boolean;
}

/**
 * Looks at an egg twice, if that can be done with no risk of running a
 * provider.
 */
export function previewEgg(
  info: FunctionInfo,
  parameter: Parameter,
): EggPreview | undefined {
  const call = parameter.binding?.call;
  // `Egg(getDb())` may be a provider that is called by mistake.
  const isSafe = call && !call.usesArguments &&
    !/^[\w$.]+\(\)$/.test(call.argument) &&
    canProbe(info) &&
    !(info.returns === "instance" && initializesFirst(info.source));
  const found = isSafe && probe(info, parameter);
  if (!found) return undefined;
  const fixed = toEgg(found);
  const isMadeAnew =
    fixed?.egg.provider !== toEgg(probe(info, parameter))?.egg.provider;
  return { ...found, fixed, isMadeAnew };
}

/** Whether it may have eggs that its parameter list does not show. */
export function mayHideEggs({ signature, source }: FunctionInfo): boolean {
  return !!signature && (signature.forwards || movesDefaults(source));
}

/**
 * Whether it is bound, proxied or bytecode. A built-in's text shows its name.
 */
export function hidesSource({ signature, fn }: FunctionInfo): boolean {
  if (signature?.kind !== "native") return false;
  const source = sourceOf(fn);
  const isBuiltIn = fn.name !== "" && source.includes(`function ${fn.name}(`);
  return isBytecode(source) || source.includes("[native code]") && !isBuiltIn;
}
