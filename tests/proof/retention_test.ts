// No cache may keep alive what is made for one request. It needs V8's
// --no-concurrent-recompilation: a background compile holds its function.
import assert from "node:assert/strict";
import { Egg, Egg as Depends, hatchEggs, Nest } from "../../mod.ts";
import { collect } from "./collect.ts";

type Watch = <T extends object>(value: T) => T;

const REQUESTS = 50;

/** Runs the requests, and counts the watched objects that outlive them. */
async function survivorsOf(request: (watch: Watch) => unknown) {
  const watched: WeakRef<object>[] = [];
  const watch: Watch = (value) => {
    watched.push(new WeakRef(value));
    return value;
  };
  for (let left = REQUESTS; left > 0; left--) await request(watch);
  assert(watched.length >= REQUESTS);
  await collect();
  await collect();
  return watched.filter((ref) => ref.deref()).length;
}

Deno.test("the measure sees what is kept", async () => {
  const kept: object[] = [];
  assert.equal(await survivorsOf((watch) => kept.push(watch({}))), REQUESTS);
  assert.equal(kept.length, REQUESTS);
});

const concurrently = hatchEggs.with({ concurrent: true });
const getConfig = () => ({});
const getUser = ({ token }: { token: object }) => ({ token });
const nest = new Nest();
const getShared = nest.share(getConfig);

// These outlive the requests, and must not remember any of them.
const byArgument = hatchEggs((source: () => object, value = Egg(source)) =>
  value
);
const byClosure = hatchEggs((watch: Watch, value = Egg(watch(() => ({})))) =>
  value
);
const byName = hatchEggs({ user: getUser, shared: getShared }, (all) => all);
const readConfig = hatchEggs((config = Egg(getConfig)) => config);

const REQUEST_KINDS: Record<string, (watch: Watch) => unknown> = {
  "a hatched function and its provider": async (watch) => {
    const provider = watch(async (config = Egg(getConfig)) => await config);
    for (const hatch of [hatchEggs, concurrently]) {
      const fn = watch(hatch(watch((value = Egg(provider)) => value)));
      await fn();
      await fn();
    }
  },
  "a function that calls Egg by another name": (watch) => {
    const provider = watch(() => ({}));
    return hatchEggs(watch((value = Depends(provider)) => value))();
  },
  "a table of a class, an object, a generator and a declaration": (watch) =>
    hatchEggs({
      instance: watch(class {}),
      object: watch({ hatch: watch(() => watch({})) }),
      generator: watch(function* () {
        yield watch({});
      }),
      declared: watch(new Egg(watch(() => 1))),
    }, watch(() => {}))(),
  "a provider passed to a lasting function": (watch) =>
    byArgument(watch(() => watch({}))),
  "a closure in the default of a lasting function": byClosure,
  "the arguments and values of a lasting function": async (watch) =>
    watch((await byName(watch({ token: watch({}) }))).user),
  "a provider that fails": (watch) =>
    assert.rejects(byArgument(watch(() => Promise.reject(watch(new Error()))))),
  "an override that has been undone": async (watch) => {
    using _ = Egg.override(getConfig, watch(() => watch({})));
    await readConfig();
  },
  "a share of a lasting nest": (watch) =>
    hatchEggs({ shared: watch(nest.share(getConfig)) }, watch(() => {}))(),
  "a nest that has been disposed": async (watch) => {
    await using own = watch(new Nest(watch({})));
    await own.hatch(watch(() => watch({})));
  },
};

for (const [name, request] of Object.entries(REQUEST_KINDS)) {
  Deno.test(`nothing keeps ${name}`, async () => {
    assert.equal(await survivorsOf(request), 0);
  });
}
