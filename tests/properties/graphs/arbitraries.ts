import * as fc from "fast-check";
import {
  type Call,
  type Fault,
  type Graph,
  HOSTS,
  type Parameter,
  type ParameterList,
  type Provider,
  RETURNING,
  type Root,
  YIELDING,
} from "./spec.ts";

/** Few, so that they often shadow one another. */
export const NAMES = ["db", "user", "api", "log", "constructor", "__proto__"];
export const MAX_PROVIDERS = 8;

export const providerIndex = fc.nat(MAX_PROVIDERS - 1);
const name = fc.constantFrom(...NAMES);

/** True once in so many times. It shrinks to false. */
export function oneIn(times: number): fc.Arbitrary<boolean> {
  return fc.constantFrom(...Array<boolean>(times - 1).fill(false), true);
}

const usually = oneIn(5).map((isRare) => !isRare);

const parameter: fc.Arbitrary<Parameter> = fc.oneof(
  {
    weight: 2,
    arbitrary: fc.record({
      role: fc.constant("egg"),
      name,
      target: providerIndex,
      useCache: usually,
      dispose: usually,
      subject: fc.constantFrom("variable", "expression", "declaration"),
    }),
  },
  {
    weight: 1,
    arbitrary: fc.record({
      role: fc.constant("name"),
      name,
      hasDefault: usually,
    }),
  },
);

function parameterList(
  minLength: number,
  maxLength: number,
  mayAlias: boolean,
) {
  return {
    parameters: fc.uniqueArray(parameter, {
      minLength,
      maxLength,
      selector: ({ name }) => name,
    }),
    positions: fc.nat(maxLength),
    hasRest: oneIn(5),
    callee: fc.constantFrom("Egg", mayAlias ? "Depends" : "lib.Egg"),
  };
}

/** Bends a random choice into a provider that JavaScript can express. */
export function expressible(provider: Provider): Provider {
  const { host, behaviour } = provider;
  if (host === "class" || host === "subclass") {
    const kept = behaviour === "plain" ? behaviour : "disposable";
    return { ...provider, isAsync: false, behaviour: kept };
  }
  // With its source hidden, a bare generator has no way to close after a failure.
  const isHidden = host === "factory" || host === "table";
  return isHidden && behaviour === "bare"
    ? { ...provider, behaviour: "rethrow" }
    : provider;
}

/**
 * Under another name for `Egg`, a required position after an egg is filled
 * before that egg hatches. That is a stated limit, so such a name gets a default.
 */
export function withinLimits(
  provider: Provider,
  isAliased = provider.callee === "Depends",
): Provider {
  if (!isAliased) return provider;
  const parameters = provider.parameters.map((parameter, at, all) => {
    const followsEgg = all.slice(0, at).some(({ role }) => role === "egg");
    return parameter.role === "name" && followsEgg && at < provider.positions
      ? { ...parameter, hasDefault: true }
      : parameter;
  });
  return { ...provider, parameters };
}

/** Points the eggs at the first `limit` providers, and fits a table's form. */
function wire<T extends ParameterList & { host: string }>(
  list: T,
  limit: number,
): T {
  const isTable = list.host === "table";
  const parameters = list.parameters.flatMap((parameter): Parameter[] => {
    if (parameter.role === "name") return isTable ? [] : [parameter];
    return limit ? [{ ...parameter, target: parameter.target % limit }] : [];
  });
  return {
    ...list,
    parameters,
    positions: isTable ? 0 : Math.min(list.positions, parameters.length),
    hasRest: isTable || list.hasRest,
  };
}

export function graphs(
  { isSync = false, mayLoop = true, mayAlias = false } = {},
): fc.Arbitrary<Graph> {
  const isAsync = isSync ? fc.constant(false) : fc.boolean();
  const provider: fc.Arbitrary<Provider> = fc.record({
    ...parameterList(0, 3, mayAlias),
    host: fc.constantFrom(...HOSTS),
    behaviour: fc.constantFrom(...RETURNING, ...YIELDING),
    isAsync,
  });
  const root: fc.Arbitrary<Root> = fc.record({
    ...parameterList(2, 5, mayAlias),
    host: fc.constantFrom("function", "method", "field", "table"),
    isAsync,
    isGenerator: oneIn(5),
  });
  return fc.record({
    providers: fc.array(provider, { minLength: 1, maxLength: MAX_PROVIDERS }),
    root,
    loops: mayLoop ? oneIn(12) : fc.constant(false),
  }).map(({ providers, root, loops }) => ({
    providers: providers.map((provider, index) => {
      // A table names its providers at once, so it cannot point forward.
      const limit = loops && provider.host !== "table"
        ? providers.length
        : index;
      return withinLimits(wire(expressible(provider), limit));
    }),
    root: wire(root, providers.length),
  }));
}

export const FAULTS: Fault[] = ["open", "noYield", "close", "wrap", "twice"];

export function calls(faults = FAULTS): fc.Arbitrary<Call> {
  return fc.record({
    given: fc.uniqueArray(name, { maxLength: 3 }),
    faults: fc.array(fc.tuple(providerIndex, fc.constantFrom(...faults)), {
      maxLength: 4,
    }).map((entries) => Object.fromEntries(entries)),
    body: fc.constantFrom("return", "return", "throw", "throwUndefined"),
    delays: fc.array(fc.integer({ min: 1, max: 4 }), {
      minLength: 1,
      maxLength: 4,
    }),
    pace: fc.constantFrom("microtask", "turn"),
  });
}

/** Calls in one batch interleave. The first batch is cold, the others warm. */
export function batches(call = calls()): fc.Arbitrary<Call[][]> {
  return fc.array(fc.array(call, { minLength: 1, maxLength: 5 }), {
    minLength: 2,
    maxLength: 3,
  });
}
