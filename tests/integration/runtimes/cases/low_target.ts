// What people first write, for the tools whose default target is too low.
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { getPort, getUrl } from "./providers.ts";

type Tenant = { tenantId: string };

const loadUrl = async ({ tenantId }: Tenant) => await `/${tenantId}`;

async function* openUrl({ tenantId }: Tenant) {
  yield `/${tenantId}`;
}

class Api {
  url: string;
  constructor({ tenantId }: Tenant) {
    this.url = `/${tenantId}`;
  }
}

const loadPath = async (port = Egg(getPort)) => await (port && "/acme");

const programs: Record<string, () => (tenant: Tenant) => unknown> = {
  "an egg in a position": () =>
    hatchEggs(({ tenantId: _ }: Tenant, url = Egg(getUrl)) => body(url)),
  "an egg in an async function's position": () =>
    hatchEggs(async ({ tenantId: _ }: Tenant, url = Egg(getUrl)) =>
      body(await url)
    ),
  "an egg under an async function's key": () =>
    hatchEggs(async ({ url = Egg(getUrl) }: Tenant & { url?: string }) =>
      body(await url)
    ),
  "an egg of a strict async function": () =>
    hatchEggs.with({ strict: true })(async (
      { tenantId: _ }: Tenant,
      url = Egg(getUrl),
    ) => body(await url)),
  "a table's provider": () =>
    hatchEggs({ url: getUrl }, ({ url }) => body(url)),
  "a table's async provider": () =>
    hatchEggs({ url: loadUrl }, ({ url }) => body(url)),
  "a table's async generator": () =>
    hatchEggs({ url: openUrl }, ({ url }) => body(url)),
  "a table's class": () => hatchEggs({ api: Api }, ({ api }) => body(api.url)),
  "an async provider's egg": () =>
    hatchEggs({ url: loadPath }, ({ url }) => body(url)),
};

export const cases: Case[] = Object.keys(programs).map((name) => ({
  name,
  prepare() {
    const fn = programs[name]();
    return () => fn({ tenantId: "acme" });
  },
  gives: "/acme",
}));
