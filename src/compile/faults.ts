/** The faults of wiring that compiling can find, as data. */
import {
  adviseOnName,
  findLoophole,
  nameOf,
  type Parameter,
} from "../discover/mod.ts";
import {
  type EggHatchingErrorCode,
  formatName,
  formatPath,
} from "../errors.ts";
import { flavorOf } from "../values.ts";
import { keyedPositionsOf } from "./caller.ts";
import { type Frame, framesTo } from "./frame.ts";
import type { Names } from "./names.ts";
import type { Node } from "./node.ts";
import type { Fault } from "./plan.ts";

export const MAX_DEPTH = 1000;
const MAX_RUNS = 250_000;
/** Each is compared with all the earlier ones, so this limit is lower. */
const MAX_VARIANTS = 5000;
const MAX_LISTED = 20;
export const IS_ASYNC = "it is async. Use hatchEggs, not hatchEggs.sync.";

export function faultAt(
  node: Node,
  code: EggHatchingErrorCode,
  reason: string,
  verb = "hatch",
): Fault {
  const message = `Cannot ${verb} ${formatName(node.name)}: ${reason}`;
  return { code, message, path: node.path() };
}

/** What is wrong with running this node at all, if anything is. */
export function findFault(node: Node, isSync: boolean): Fault | undefined {
  const { recipe, parent, depth } = node;
  const loophole = node.isStrict && findLoophole(recipe);
  if (loophole) return faultAt(node, "invalid", loophole);
  if (parent && recipe.obstacle) {
    return faultAt(node, "invalid", recipe.obstacle);
  }
  if (depth > MAX_DEPTH) {
    return faultAt(
      node,
      "depth",
      `it is over ${MAX_DEPTH} providers deep. Look for a provider that makes a new one each time.`,
    );
  }
  if (isSync && (node.egg.lazy || flavorOf(recipe.fn).startsWith("Async"))) {
    return faultAt(node, "async", IS_ASYNC);
  }
  return undefined;
}

/**
 * Refuses one more run in a call that has too many. `variants` counts the
 * provider's cached runs, which a strict call could not share.
 */
export function findExcess(
  node: Node,
  runs: number,
  variants: number,
): Fault | undefined {
  if (runs <= MAX_RUNS && variants < MAX_VARIANTS) return undefined;
  const excess = runs > MAX_RUNS
    ? `its call needs over ${MAX_RUNS} runs of providers`
    : `it would run over ${MAX_VARIANTS} times in one call`;
  return faultAt(
    node,
    "depth",
    `${excess}. Look for layers of providers that are not shared: with useCache: false, or strict tables, which take every key.`,
  );
}

/** `loop` starts with a node that `last` needs, and leads back to `last`. */
export function circular(last: Node, loop: readonly Node[]): Fault {
  const names = [...loop, loop[0]!].map(({ name }) => name);
  const shown = formatPath(names);
  return faultAt(
    last,
    "circular",
    `it depends on itself: ${shown}. Move what they share into a provider of its own.`,
  );
}

export function perCallInNest(node: Node): Fault {
  return faultAt(
    node,
    "invalid",
    "it is perCall, and a nest would keep one value for every call. Do not share what depends on it.",
  );
}

export function scopedInNest(node: Node, replaced: object): Fault {
  const name = nameOf(replaced) || "a provider";
  const fault = faultAt(
    node,
    "invalid",
    `this scope overrides ${name}, but a nest's values are everyone's. Replace the shared provider, the one that nest.share(${
      node.path()[1]
    }) returned.`,
  );
  return { ...fault, isScoped: true };
}

export function missing(
  frame: Frame,
  parameter: Parameter,
  names: Names,
): Fault {
  const { node } = frame;
  const name = parameter.name ?? parameter.binding!.name;
  if (name === undefined) {
    return faultAt(
      node,
      "invalid",
      "an array pattern has no name to be filled by. Use keys: ({ tenantId }).",
    );
  }
  const cause = explainMissing(frame, parameter, name, names);
  const atHand = names.list(node, MAX_LISTED + 1)
    .map((name, at) => at < MAX_LISTED ? formatName(name) : "…")
    .join(", ") || "none";
  return faultAt(node, "missing", `${cause} Names at hand: ${atHand}.`);
}

function explainMissing(
  frame: Frame,
  parameter: Parameter,
  name: string,
  names: Names,
): string {
  const { node } = frame;
  const lacks = `no value for "${name}"`;
  const later = framesTo(frame).slice(0, -1).findLast(({ recipe, cursor }) =>
    recipe.parameters.slice(Math.max(cursor + 1, 0)).some((egg) =>
      egg.role === "egg" && (node.isStrict ? egg.key : egg.name) === name
    )
  );
  if (later) {
    return `${lacks}. ${later.node.name} declares that egg later. Move it up, or use Egg(…) here.`;
  }
  const sights = node.isStrict ? undefined : names.sightsOf(node);
  const advice = adviseOnName(parameter, frame.recipe, sights);
  if (advice) return `${lacks}${advice}`;
  if (frame.recipe.terms?.hasContext && parameter.key === undefined) {
    return `${lacks}. A route gets no arguments when it joins a call. Make it a plain provider.`;
  }
  if (node.isStrict && parameter.key === undefined) {
    return `${lacks}. In a strict call only keys are names: write ({ ${name} }).`;
  }
  const root = node.lineage()[0]!;
  if (node.isStrict && keyedPositionsOf(root.recipe).length === 0) {
    return `${lacks}, as ${root.name} takes no keys. Use context, or destructure its parameter: ({ ${name} }). A ...rest key needs ES2018.`;
  }
  const isInNest = root.recipe.terms === undefined;
  const supply = isInNest
    ? "Give it to the Nest; if it is a call's, do not share this provider"
    : "Give it to the hatched function, or take it as an Egg(…)";
  const remedy = names.wasGivenAsUndefined(name)
    ? "It was given, but is undefined"
    : supply;
  return `${lacks}. ${remedy}. If it is optional, write a default, ${name} = null: ${name}? leaves no trace at run time.`;
}
