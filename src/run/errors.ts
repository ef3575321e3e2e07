import { type Fault, faultAt, IS_ASYNC, type Node } from "../compile/mod.ts";
import { EggHatchingError, type EggHatchingErrorCode } from "../errors.ts";

export function toError({ code, message, path }: Fault): EggHatchingError {
  return new EggHatchingError(code, message, [...path]);
}

export function errorAt(
  node: Node,
  code: EggHatchingErrorCode,
  reason: string,
  verb?: string,
): EggHatchingError {
  return toError(faultAt(node, code, reason, verb));
}

export function refuseAsync(node: Node, verb?: string): EggHatchingError {
  return errorAt(node, "async", IS_ASYNC, verb);
}
