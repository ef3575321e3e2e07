// Each kind of provider, filled by key. No default here is an egg.
// deno-lint-ignore-file require-await
import { hatchEggs, type Provider } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { getUrl, shout } from "./providers.ts";

type Tenant = { tenantId: string };
type Optional = Partial<Tenant>;

class Parent {
  url: string;
  constructor({ tenantId }: Tenant) {
    this.url = `/${tenantId}`;
  }
  toJSON() {
    return this.url;
  }
}

async function* load(tenantId: string) {
  yield `/${tenantId}`;
}

const nobody = "nobody";
const providers: Record<string, Provider> = {
  "a function": getUrl,
  "an async function": async ({ tenantId }: Tenant) => `/${tenantId}`,
  "a generator": function* ({ tenantId }: Tenant) {
    yield `/${tenantId}`;
  },
  "an async generator": async function* ({ tenantId }: Tenant) {
    yield `/${tenantId}`;
  },
  "a function that returns an async generator": ({ tenantId }: Tenant) =>
    load(tenantId),
  "a class": Parent,
  "a class that inherits its constructor": class extends Parent {},
  "a class that inherits its constructor and adds a field": class
    extends Parent {
    added = true;
  },
  "an object with hatch": { hatch: ({ tenantId }: Tenant) => `/${tenantId}` },
  "a key that has a default": ({ tenantId = nobody }) => `/${tenantId}`,
  "a key whose default is a call": ({ tenantId = shout(nobody) }) =>
    `/${tenantId}`,
  "an optional object": ({ tenantId }: Optional = {}) => `/${tenantId}`,
  "an async function's optional object": async ({ tenantId }: Optional = {}) =>
    `/${tenantId}`,
  "an async generator's optional object": async function* (
    { tenantId }: Optional = {},
  ) {
    yield `/${tenantId}`;
  },
  "a rest key": ({ ...all }: Tenant) => `/${all.tenantId}`,
};

export const cases: Case[] = Object.keys(providers).map((kind) => ({
  name: `fills ${kind}`,
  prepare() {
    const fn = hatchEggs({ url: providers[kind] }, ({ url }) => body(url));
    return () => fn({ tenantId: "acme" } as never);
  },
  gives: "/acme",
}));
