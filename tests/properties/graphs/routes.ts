/** Random graphs and calls with guards, signals, arounds and lazy eggs. */
import * as fc from "fast-check";
import {
  calls,
  expressible,
  FAULTS,
  graphs,
  MAX_PROVIDERS,
  NAMES,
  oneIn,
  providerIndex,
} from "./arbitraries.ts";
import { predict } from "./model.ts";
import {
  type Call,
  type EggParameter,
  type Fault,
  type Graph,
  LENDING,
  type Options,
  type Parameter,
  type Provider,
  type Root,
  type Use,
} from "./spec.ts";

export interface Features {
  readonly isSync?: boolean;
  /** Whether the hatched function is. Those that join it may be in any case. */
  readonly strict?: fc.Arbitrary<boolean>;
  readonly uses?: readonly Use[];
  readonly mayAlias?: boolean;
}

export const AWAITED: Use[] = ["unused", "once", "retry", "race", "late"];

const guard: fc.Arbitrary<EggParameter> = fc.record({
  role: fc.constant("egg"),
  name: fc.constant("guard"),
  target: providerIndex,
  useCache: oneIn(6).map((isRare) => !isRare),
  dispose: fc.constant(true),
  subject: fc.constant("variable"),
});

/** Something from the list once in so many times, and otherwise nothing. */
function sometimes<T>(times: number, list: readonly T[]) {
  const gaps = Array<undefined>((list.length || 1) * (times - 1)).fill(
    undefined,
  );
  return fc.constantFrom<(T | undefined)[]>(...gaps, ...list);
}

function withUses<T extends Provider | Root>(
  list: T,
  uses: readonly (Use | undefined)[],
): T {
  const parameters = list.parameters.map((parameter, at) => {
    const use = uses[at];
    if (parameter.role === "name" || !use) return parameter;
    const awaits = use === "once" || use === "retry" || use === "race";
    return { ...parameter, lazy: awaits && !list.isAsync ? "late" : use };
  });
  return { ...list, parameters };
}

/** Points the eggs at the last providers, which have the most below them. */
function deepened(root: Root, count: number): Root {
  const parameters = root.parameters.map((parameter) =>
    parameter.role === "egg"
      ? { ...parameter, target: count - 1 - parameter.target % 4 % count }
      : parameter
  );
  return { ...root, parameters };
}

/** `before` names its providers at once, so it cannot point forward. */
function wired(options: Options, limit: number): Options {
  const before = options.before.slice(0, limit).map((egg) => ({
    ...egg,
    target: egg.target % limit,
  }));
  return { ...options, before };
}

export function routes(features: Features = {}): fc.Arbitrary<Graph> {
  const { isSync = false, strict = fc.boolean(), uses = [], mayAlias } =
    features;
  const lazies = (length: number) =>
    fc.array(sometimes(isSync ? 30 : 3, uses), {
      minLength: length,
      maxLength: length,
    });
  const before = fc.array(guard, { maxLength: 2 });
  const extra = fc.record({
    behaviour: sometimes(4, LENDING),
    joins: oneIn(5),
    /** Strict names are keys, so most providers should have some. */
    hasKeysOnly: fc.boolean(),
    uses: lazies(3),
    strict: fc.boolean(),
    signal: oneIn(3),
    before,
  });
  return fc.record({
    graph: graphs({ isSync, mayAlias }),
    extras: fc.array(extra, {
      minLength: MAX_PROVIDERS,
      maxLength: MAX_PROVIDERS,
    }),
    route: fc.record({
      strict,
      context: oneIn(3),
      signal: oneIn(4).map((isRare) => !isRare),
      hasKeysOnly: fc.boolean(),
      uses: lazies(5),
      before,
    }),
  }).map(({ graph, extras, route }): Graph => {
    const providers = graph.providers.map((plain, index) => {
      const { behaviour, joins, hasKeysOnly, uses, strict, before } =
        extras[index];
      const provider = expressible({
        ...plain,
        host: joins && plain.host !== "table" ? "hatched" : plain.host,
        behaviour: behaviour ?? plain.behaviour,
        // Only an async function can wait for its lazy egg.
        isAsync: plain.isAsync || !isSync && uses.some(Boolean),
        positions: hasKeysOnly ? 0 : plain.positions,
      });
      const isHatched = provider.host === "hatched" ||
        provider.host === "table";
      // The design does not say how far a signal reaches from inside a lazy egg.
      const signal = extras[index].signal && !features.uses;
      const options = { strict, before, signal, context: false };
      return {
        ...withUses(provider, uses),
        ...isHatched && { options: wired(options, index) },
      };
    });
    const { strict, signal, before } = route;
    const context = strict && route.context;
    const isAsync = graph.root.isAsync || !isSync && route.uses.some(Boolean);
    const deep = deepened({ ...graph.root, isAsync }, providers.length);
    const root = {
      ...withUses(deep, route.uses),
      positions: route.hasKeysOnly ? 0 : graph.root.positions,
      isGenerator: graph.root.isGenerator && !isSync,
      options: wired(
        { strict: strict && !context, context, signal, before },
        providers.length,
      ),
    };
    return { providers, root, isSync };
  });
}

/** Three names for all, each with a default, so that sharing is often in doubt. */
export function crowded({ providers, ...graph }: Graph): Graph {
  function crowd(provider: Provider, index: number): Provider {
    const parameters = provider.parameters.map((parameter, at): Parameter => {
      const offset = NAMES.indexOf(provider.parameters[0].name);
      const name = NAMES[(at + offset) % 3];
      return parameter.role === "name"
        ? { ...parameter, name, hasDefault: true }
        : { ...parameter, name, useCache: true };
    });
    // The first has no eggs, so it is the one that takes names for the others.
    const keys = NAMES.slice(0, 2).map((name): Parameter => (
      { role: "name", name, hasDefault: true }
    ));
    return {
      ...provider,
      host: provider.host === "table" ? "hatched" : provider.host,
      parameters: index ? parameters : keys,
      positions: index % 3 === 2 ? provider.positions : 0,
      hasRest: false,
    };
  }
  return { ...graph, providers: providers.map(crowd) };
}

export const ORDERLY: Fault[] = [...FAULTS, "openOnce"];

export function routeCalls(faults = ORDERLY): fc.Arbitrary<Call> {
  return fc.record({
    call: calls(faults),
    abortAt: fc.oneof(
      fc.constant(undefined),
      fc.constant(undefined),
      fc.nat(24),
    ),
    scopes: fc.oneof(
      fc.constant([]),
      fc.array(fc.tuple(providerIndex, providerIndex), { maxLength: 3 }),
    ),
  }).map(({ call, ...more }) => ({ ...call, ...more }));
}

/** Points a call's overrides at providers that the graph has. */
export function fitted({ providers: { length } }: Graph, call: Call): Call {
  const scopes = call.scopes?.map(([original, replacement]) =>
    [original % length, replacement % length] as const
  );
  return { ...call, scopes };
}

/** A sweep costs the square of this, and a few graphs have far more steps. */
const MAX_SWEPT = 60;

/** The call with an abort at each step, and with each fault in each provider. */
export function atEveryStep(
  graph: Graph,
  base: Call,
  faults = ORDERLY,
): Call[] {
  const call: Call = { ...base, faults: {}, abortAt: undefined };
  const { events } = predict(graph, call, "");
  if (events.length > MAX_SWEPT) return [call];
  const hasSignal = events.some(({ step }) => step === "signal");
  const steps = hasSignal ? events.length + 1 : 0;
  const reached = [...graph.providers.keys()].filter((index) =>
    events.some(({ label }) => label.startsWith(`/p${index}#`))
  );
  return [
    call,
    ...Array.from({ length: steps }, (_, abortAt) => ({ ...call, abortAt })),
    ...reached.flatMap((index) =>
      faults.map((fault) => ({ ...call, faults: { [index]: fault } }))
    ),
  ];
}
