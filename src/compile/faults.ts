/** The faults of wiring that compiling can find, and their messages. */
import {
  adviseOnName,
  findStrictViolation,
  type Parameter,
} from "../discover/mod.ts";
import {
  type EggHatchingError,
  type EggHatchingErrorCode,
  fault,
  formatName,
  formatPath,
} from "../errors.ts";
import { tagOf } from "../values.ts";
import { keyedPositionsOf } from "./arguments.ts";
import { type Frame, framesTo } from "./frame.ts";
import type { Names } from "./names.ts";
import type { Node } from "./node.ts";

export const MAX_DEPTH = 1000;
const MAX_RUNS = 250_000;
/**
 * Each run of one provider is compared with all before it, so this is lower.
 */
const MAX_RUNS_OF_ONE = 5000;
const MAX_LISTED_NAMES = 20;

/** The error "Cannot hatch getDb: reason", with the node's path. */
export function faultAt(
  node: Node,
  reason: string,
  code: EggHatchingErrorCode = "invalid",
  verb = "hatch",
): EggHatchingError {
  return fault(
    code,
    `Cannot ${verb} ${formatName(node.name)}: ${reason}`,
    node,
  );
}

export function asyncFault(node: Node, verb?: string): EggHatchingError {
  return faultAt(
    node,
    "it is async. Use hatchEggs, not hatchEggs.sync.",
    "async",
    verb,
  );
}

/** Throws if the node's function cannot be run, whatever its parameters get. */
export function checkRunnable(node: Node, isSync: boolean): void {
  const { info, parent, depth } = node;
  const problem = node.isStrict && findStrictViolation(info) ||
    parent && info.whyUnreadable;
  if (problem) throw faultAt(node, problem);
  if (depth > MAX_DEPTH) {
    throw faultAt(
      node,
      `it is over ${MAX_DEPTH} providers deep. Look for a provider that is made anew each time.`,
      "depth",
    );
  }
  if (isSync && (node.egg.lazy || tagOf(info.fn).startsWith("Async"))) {
    throw asyncFault(node);
  }
}

/** Throws if the call has too many runs, in all or of one provider. */
export function checkRunCount(
  node: Node,
  runs: number,
  runsOfOne: number,
): void {
  if (runs <= MAX_RUNS && runsOfOne < MAX_RUNS_OF_ONE) return;
  throw faultAt(
    node,
    `it is over ${MAX_RUNS} runs, or ${MAX_RUNS_OF_ONE} of one provider. Look for providers that are not shared: useCache: false, or a strict table.`,
    "depth",
  );
}

/** `cycle` starts with a node that `last` needs, and leads back to `last`. */
export function circularFault(
  last: Node,
  cycle: readonly Node[],
): EggHatchingError {
  const shown = formatPath([...cycle, cycle[0]!].map(({ name }) => name));
  return faultAt(
    last,
    `it depends on itself: ${shown}. Move what they share into a provider of its own.`,
    "circular",
  );
}

export function missingFault(
  frame: Frame,
  parameter: Parameter,
  names: Names,
): EggHatchingError {
  const { node } = frame;
  const name = parameter.name ?? parameter.binding!.name;
  if (name === undefined) {
    return faultAt(
      node,
      "an array pattern has no name to be filled by. Use keys: ({ tenantId }).",
    );
  }
  const cause = explainMissing(frame, parameter, name, names);
  const atHand = names.list(node, MAX_LISTED_NAMES + 1)
    .map((name, at) => at < MAX_LISTED_NAMES ? formatName(name) : "…")
    .join(", ") || "none";
  return faultAt(
    node,
    `no value for "${name}"${cause} Names at hand: ${atHand}.`,
    "missing",
  );
}

/** The likeliest cause, as the words that follow "no value for x". */
function explainMissing(
  frame: Frame,
  parameter: Parameter,
  name: string,
  names: Names,
): string {
  const { node } = frame;
  const later = framesTo(frame).slice(0, -1).findLast(({ info, cursor }) =>
    info.parameters.slice(Math.max(cursor + 1, 0)).some((egg) =>
      egg.role === "egg" && (node.isStrict ? egg.key : egg.name) === name
    )
  );
  if (later) {
    return `. ${later.node.name} declares that egg later. Move it up, or use Egg(…) here.`;
  }
  const visible = node.isStrict ? undefined : names.visibleTo(node);
  const advice = adviseOnName(parameter, frame.info, visible);
  if (advice) return advice;
  if (frame.info.options?.context && parameter.key === undefined) {
    return `. A route gets no arguments when it joins a call. Make it a plain provider.`;
  }
  if (node.isStrict && parameter.key === undefined) {
    return `. In a strict call only keys are names: write ({ ${name} }).`;
  }
  const root = node.lineage()[0]!;
  if (node.isStrict && keyedPositionsOf(root.info).length === 0) {
    return `, as ${root.name} takes no keys. Use context, or destructure its parameter: ({ ${name} }). A ...rest key needs ES2018.`;
  }
  const isInNest = root.info.options === undefined;
  const supply = isInNest
    ? "Give it to the Nest; if it is a call's, do not share this provider"
    : "Give it to the hatched function, or take it as an Egg(…)";
  const remedy = names.wasGivenAsUndefined(name)
    ? "It was given, but is undefined"
    : supply;
  return `. ${remedy}. If it is optional, write a default, ${name} = null: ${name}? leaves no trace at run time.`;
}
