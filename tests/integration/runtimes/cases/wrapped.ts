import { Egg, hatchEggs, type Provider } from "@egg/egg";
import { spy } from "@std/testing/mock";
import * as copy from "second-copy";
import { body, type Case } from "./case.ts";
import { COMMITTED, getDb, getPort, getUrl } from "./providers.ts";

const read = ({ db }: { db: string }) => body(db);
const query = (db = Egg(getDb)) => body(db);

export function provide(provider: unknown) {
  const fn = hatchEggs(
    { value: provider as Provider },
    ({ value }) => body(value),
  );
  return () => fn({ tenantId: "acme" } as never);
}

type Wrap = <F extends (...args: never[]) => unknown>(fn: F) => F;

/** A spy tells what it stands in for, so it changes nothing. */
export function spyCases(kind: string, wrap: Wrap): Case[] {
  return [{
    name: `${kind} as a provider`,
    prepare: () => provide(wrap(getUrl)),
    gives: "/acme",
  }, {
    name: `${kind} as a hatched function`,
    prepare: () => hatchEggs(wrap(query)),
    gives: "db",
    logs: COMMITTED,
  }];
}

/** These hide a function's source. */
function opaqueCases(kind: string, wrap: Wrap): Case[] {
  return [{
    name: `${kind} after a table`,
    prepare: () => hatchEggs({ db: getDb }, wrap(read)),
    gives: "db",
    logs: COMMITTED,
  }, {
    name: `${kind} around a hatched function`,
    prepare: () => wrap(hatchEggs(query)),
    gives: "db",
    logs: COMMITTED,
  }, {
    name: `${kind} as a provider that takes nothing`,
    prepare: () => provide(wrap(getDb)),
    gives: "db",
    logs: COMMITTED,
  }, {
    name: `${kind} as a provider that takes keys is refused`,
    prepare: () => provide(wrap(getUrl)),
    refuses: "invalid",
  }, {
    name: `${kind} with eggs as defaults is refused`,
    prepare: () => hatchEggs(wrap(query)),
    refuses: "unhatched",
  }];
}

export const cases: Case[] = [
  ...spyCases("a spy of @std/testing", spy as unknown as Wrap),
  ...opaqueCases("a bound function", (fn) => fn.bind(null) as typeof fn),
  ...opaqueCases("a proxy", (fn) => new Proxy(fn, {})),
  {
    name: "a provider that forwards ...args is refused",
    prepare: () => provide((...args: [never]) => getUrl(...args)),
    refuses: "invalid",
  },
  {
    name: "a second copy's Egg(…) is refused",
    prepare: () => provide((port = copy.Egg(getPort)) => port),
    refuses: "unhatched",
  },
  {
    name: "a second copy's new Egg(…) is refused",
    prepare: () => provide(new copy.Egg(getPort)),
    refuses: "invalid",
  },
  {
    name: "a second copy's hatched function is refused as a provider",
    prepare: () => provide(copy.hatchEggs({ url: getUrl }, ({ url }) => url)),
    refuses: "invalid",
  },
  {
    name: "a second copy's hatched function can be called by a provider",
    prepare() {
      const inner = copy.hatchEggs((port = copy.Egg(getPort)) => port);
      return provide(() => inner());
    },
    gives: 80,
  },
];
