/**
 * In a strict call, two eggs share one run of a provider only if it would get
 * the same value for each name that it takes, itself or through its own eggs.
 */
import { eggKeysOf, type Parameter } from "../discover/mod.ts";
import { itemsOf, listIn } from "../list.ts";
import type { Frame, Input, NameUse } from "./frame.ts";
import type { Graph, GraphEntry } from "./graph.ts";
import { type Names, originOf } from "./names.ts";
import { type Node, UNKNOWN } from "./node.ts";

/** Compiles a lazy egg's node into a scratch graph, if that can be done now. */
type Previewer = (lazy: Node, preview: Graph) => Node | undefined;

/** Stands for the names of an egg that cannot be previewed. */
const EVERY_NAME = { role: "rest" } as Parameter;
/** An origin that equals no other, so that the run is not shared. */
const NOWHERE = Symbol();

/** The names that a finished node and its eggs took from outside that node. */
export function usesOf(
  entry: GraphEntry,
  graph: Graph,
  preview: Previewer,
): readonly NameUse[] {
  return entry.uses ??= collectUses(entry.frame!, (source) => {
    if (source.index === UNKNOWN) return [];
    const { lazy } = source.egg;
    const inGraph = lazy ? graph.scratch : graph;
    const node = lazy ? preview(source, inGraph) : source;
    const below = node && inGraph.entryOf(node);
    return below?.frame && usesOf(below, inGraph, preview);
  });
}

function collectUses(
  frame: Frame,
  usesOfEgg: (source: Node) => readonly NameUse[] | undefined,
): NameUse[] {
  const { node, info, parent } = frame;
  const outerScope = parent!.frame.keyScope;
  const collected = new Map<string, NameUse[]>();
  // The node's own eggs so far. A name that one of them gives is not from
  // outside.
  const byName = new Map<string | undefined, Input>();
  const byKey = new Map<string | undefined, Input>();
  const isStrictItself = info.options?.strict;
  const ownKeys = isStrictItself ? eggKeysOf(info) : [];
  let keyScope = isStrictItself ? node : outerScope;

  function add(use: NameUse): void {
    const { parameter: { role, name, key, isOptional }, isStrict } = use;
    const egg = isStrict ? byKey.get(key) : byName.get(name);
    if (egg && egg.source === use.origin) return;
    // The node has an egg under that key, yet the value came from elsewhere: a
    // non-strict call shared an earlier run. No strict egg may share this one.
    const origin = byKey.has(key) ? NOWHERE : use.origin;
    const isHidden = use.isHidden || ownKeys.includes(key!);
    const alike = listIn(
      collected,
      `${[role, name, key, isOptional, isStrict, isHidden]}`,
    );
    if (alike.every((other) => other.origin !== origin)) {
      alike.push({ ...use, origin, isHidden });
    }
  }

  for (const input of itemsOf(frame.inputs)) {
    if (input.parameter.role !== "egg") continue;
    const uses = usesOfEgg(input.source!) ??
      [{ parameter: EVERY_NAME, isStrict: node.isStrict, origin: keyScope }];
    for (const use of uses) {
      // A strict node may share a non-strict run, and must go on seeing it
      // strictly.
      const isStrict = use.isStrict || node.isStrict;
      const origin = use.origin === keyScope ? outerScope : NOWHERE;
      const isRest = use.parameter.role === "rest";
      add(isRest ? { ...use, origin } : { ...use, isStrict });
    }
    byName.set(input.parameter.name, input);
    if (input.key === undefined) continue;
    byKey.set(input.key, input);
    keyScope = input;
  }
  itemsOf(frame.uses).forEach(add);
  return [...collected.values()].flat();
}

/**
 * Whether an egg of this dependant would get the same value for each of the
 * names.
 */
export function findsTheSame(
  uses: readonly NameUse[],
  { node, keyScope }: Frame,
  names: Names,
  isSameCall: boolean,
): boolean {
  return uses.every(({ parameter, isStrict: wasStrict, isHidden, origin }) => {
    const isStrict = node.isStrict || wasStrict;
    if (parameter.role === "rest") {
      return !isStrict || wasStrict && origin === keyScope;
    }

    const hiddenKeys = isHidden ? new Set([parameter.key!]) : node.hiddenKeys;
    const requester = { isStrict, hiddenKeys, parent: node };
    // Within one call, it does not matter whether the caller gave a key a
    // value.
    const isOptional = parameter.isOptional || isSameCall;
    return originOf(names.resolve(requester, { ...parameter, isOptional })) ===
      origin;
  });
}
