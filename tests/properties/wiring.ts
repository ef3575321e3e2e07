/** Random applications: many routes over the same providers, often miswired. */
import * as fc from "fast-check";
import * as lib from "../../mod.ts";
import { oneIn } from "./graphs/arbitraries.ts";

/** Eggs and names draw on pools that overlap, so that only some meet. */
const EGG_NAMES = ["one", "two", "three", "role", "user"];
const NAMES = ["tenant", "region", "role", "user"];
const PROVIDERS = 7;

const target = fc.nat(PROVIDERS - 1);

const egg = fc.record({
  name: fc.constantFrom(...EGG_NAMES, ...EGG_NAMES.slice(0, 3)),
  isKey: fc.boolean(),
  target,
  nest: fc.constantFrom(...Array(10).fill(undefined), 0, 1),
  isLazy: oneIn(8),
  isUncached: oneIn(10),
  isPerCall: oneIn(15),
  isBroken: oneIn(80),
});

const name = fc.record({
  name: fc.constantFrom(...NAMES, ...NAMES.slice(0, 2)),
  isKey: oneIn(4).map((isRare) => !isRare),
  isOptional: fc.boolean(),
});

function functions<Host extends string>(...hosts: Host[]) {
  return fc.record({
    host: fc.constantFrom(...hosts),
    parameters: fc.uniqueArray(fc.oneof(egg, egg, name), {
      maxLength: 4,
      selector: ({ name }) => name,
    }),
    isStrict: fc.boolean(),
    before: fc.option(target, { nil: undefined, freq: 2 }),
    hasDefaultObject: oneIn(8),
  });
}

const PLAIN = Array<"plain">(8).fill("plain");

export const applications = fc.record({
  providers: fc.array(functions(...PLAIN, "hatched", "table"), {
    minLength: PROVIDERS,
    maxLength: PROVIDERS,
  }),
  routes: fc.array(functions("hatched", "hatched", "table"), {
    minLength: 2,
    maxLength: 8,
  }),
  given: fc.subarray(NAMES),
  mayLoop: oneIn(8),
  override: fc.option(fc.tuple(target, target), { nil: undefined, freq: 2 }),
});

type Drawn<A> = A extends fc.Arbitrary<infer T> ? T : never;
export type Application = Drawn<typeof applications>;
type Fn = Application["providers"][number];
type EggSpec = Drawn<typeof egg>;

function writeEgg(egg: EggSpec, limit: number): string {
  const index = egg.target % limit;
  const provider = egg.nest === undefined
    ? `p${index}`
    : `s${egg.nest}_${index}`;
  return `${provider}, {
    lazy: ${egg.isLazy}, useCache: ${!egg.isUncached}, perCall: ${egg.isPerCall}
  }`;
}

/** `limit` says how many providers it may point at, and `ready` how many exist. */
function writeFunction(fn: Fn, label: string, limit: number, ready: number) {
  const isTable = fn.host === "table";
  const reach = isTable ? ready : limit;
  const parameters = fn.parameters.filter((each) =>
    "target" in each ? reach > 0 : !isTable
  );
  if (!isTable) parameters.sort((one, other) => +one.isKey - +other.isKey);
  const lazy = parameters.filter((each) => "isLazy" in each && each.isLazy)
    .map(({ name }) => isTable ? `all.${name}` : name);
  const body = `{ return ran("${label}", [${lazy}]); }`;

  const write = (each: typeof parameters[number]): string => {
    if (!("target" in each)) return each.name + (each.isOptional ? " = 0" : "");
    if (isTable) return `${each.name}: new Egg(${writeEgg(each, reach)})`;
    const subject = each.isBroken ? "nothing" : writeEgg(each, reach);
    return `${each.name} = Egg(${subject})`;
  };
  const positions = parameters.filter(({ isKey }) => !isKey).map(write);
  const keys = parameters.filter(({ isKey }) => isKey).map(write);
  const fallback = fn.hasDefaultObject && fn.host === "plain" &&
      parameters.every((each) => !("target" in each))
    ? " = { some: 0 }"
    : "";
  const head = [...positions, `{ ${keys} }${fallback}`];
  // A name of its own would shadow the variable, and so hide a loop.
  const named = (list: unknown) =>
    `({ ${label}: function (${list}) ${body} }).${label}`;
  if (fn.host === "plain") return named(head);

  const before = fn.before !== undefined && ready
    ? `p${fn.before % ready}`
    : "";
  const hatch =
    `hatchEggs.with({ strict: ${fn.isStrict}, before: [${before}] })`;
  return isTable
    ? `${hatch}({ ${parameters.map(write)} }, ${named("all")})`
    : `${hatch}(${named(head)})`;
}

export function writeApplication(app: Application): string {
  const providers = app.providers.map((fn, at) =>
    `const p${at} = ${
      writeFunction(fn, `p${at}`, app.mayLoop ? PROVIDERS : at, at)
    };
    const [s0_${at}, s1_${at}] = nests.map((nest) => nest.share(p${at}));`
  );
  const routes = app.routes.map((fn, at) =>
    writeFunction(fn, `r${at}`, PROVIDERS, PROVIDERS)
  );
  return `const { Egg, hatchEggs, Nest } = lib;
    const nothing = undefined;
    const nests = [new Nest({ tenant: 1, region: 1, role: 1 })];
    nests.push(new Nest({ tenant: 1 }));
    ${providers.join("\n")}
    return {
      providers: [${app.providers.map((_, at) => `p${at}`)}],
      routes: [${routes.join(",\n")}],
    };`;
}

type Callable = (...args: unknown[]) => Promise<unknown>;

/** An application as real functions, which nothing has seen yet. */
export class Built implements Disposable {
  readonly routes: Callable[];
  /** The providers and bodies that have run. */
  readonly log: string[] = [];
  readonly #app: Application;
  readonly #override: Disposable | undefined;
  readonly #lazyEggs: Callable[] = [];

  constructor(app: Application) {
    const build = new Function("lib", "ran", writeApplication(app));
    const { providers, routes } = build(lib, this.#ran);
    const [original, replacement] = app.override?.map((at) => providers[at]) ??
      [];
    this.#override = original && lib.Egg.override(original, replacement);
    this.#app = app;
    this.routes = routes;
  }

  /** Calls a route with the given keys, and with every name of its own. */
  call(at: number): Promise<unknown> {
    const { host, parameters } = this.#app.routes[at];
    const own = host === "table" ? [] : parameters;
    const positions = own.filter(({ isKey }) => !isKey)
      .map((each) => "target" in each ? undefined : 1);
    const keys = own.filter((each) => each.isKey && !("target" in each))
      .map(({ name }) => name).concat(this.#app.given);
    // A key that stands in for a lazy egg is called like one.
    const entries = keys.map((key) => [key, () => {}]);
    return this.routes[at](...positions, Object.fromEntries(entries));
  }

  /** The body hatches every lazy egg of the call, in the order that they came. */
  readonly #ran = (label: string, lazyEggs: Callable[]): unknown => {
    this.log.push(label);
    this.#lazyEggs.push(...lazyEggs);
    return label.startsWith("r") ? this.#hatchLazyEggs() : label;
  };

  async #hatchLazyEggs(): Promise<void> {
    for (const hatch of this.#lazyEggs) await hatch();
  }

  [Symbol.dispose](): void {
    this.#override?.[Symbol.dispose]();
  }
}
