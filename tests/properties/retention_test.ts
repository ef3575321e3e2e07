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

/** A server's own signal, which outlives every request. */
const shutdown = new AbortController();
const route = hatchEggs.with({
  context: (request: { token: object; signal?: AbortSignal }) => request,
  signal: ({ signal = shutdown.signal }: { signal?: AbortSignal }) => signal,
  before: [getUser],
});
const getProfile = route((_request, user = Egg(getUser)) => user);

function getResource({ watch }: { watch: Watch }) {
  return watch({ [Symbol.dispose]() {} });
}
const useResource = hatchEggs.with({ strict: true })(
  { resource: getResource },
  () => {},
);

function getLoan({ watch }: { watch: Watch }) {
  return Egg.around<object>(watch((use) => use(watch({}))));
}
const borrow = hatchEggs({ loan: getLoan }, ({ loan }) => ({ loan }));

const lazily = hatchEggs(
  (source: () => object, load = Egg(source, { lazy: true })) => load(),
);
const lazyUser = hatchEggs(
  { load: new Egg(getUser, { lazy: true }) },
  ({ load }) => load(),
);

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
  "the request of a lasting route, under a lasting signal": async (watch) =>
    watch(await getProfile(watch({ token: watch({}) }))),
  "an aborted request, its signal and its reason": (watch) => {
    const signal = watch(AbortSignal.abort(watch(new Error())));
    return assert.rejects(getProfile(watch({ token: watch({}), signal })));
  },
  "a guard that is added to a lasting route": (watch) =>
    route.with({ before: [watch(() => watch({}))] })({}, watch(() => {}))(
      watch({ token: {} }),
    ),
  "a strict function that joins a lasting one": (watch) => {
    const strictly = hatchEggs.with({
      strict: true,
      before: [watch(() => {})],
    });
    return byArgument(
      watch(strictly({ config: getConfig }, watch(() => ({})))),
    );
  },
  "a value that a strict call has disposed": (watch) => useResource({ watch }),
  "an around, its value and the body's result": async (watch) =>
    watch(await borrow({ watch })),
  "the provider of a lazy egg": (watch) => lazily(watch(() => watch({}))),
  "the names and value of a lazy egg": async (watch) =>
    watch(await lazyUser(watch({ token: watch({}) }))),
  "a lazy egg that fails": (watch) =>
    assert.rejects(lazily(watch(() => Promise.reject(watch(new Error()))))),
  "an Egg.value": (watch) =>
    hatchEggs({ value: watch(Egg.value(watch({}))) }, () => {})(),
  "a scoped override": (watch) =>
    Egg.override(getConfig, watch(() => watch({})), watch(() => readConfig())),
  "a scoped override around a call that holds a nest's value": (watch) =>
    Egg.override(
      getUser,
      watch(Egg.value(watch({ token: {} }))),
      () => byName({ token: {} }),
    ),
};

for (const [name, request] of Object.entries(REQUEST_KINDS)) {
  Deno.test(`nothing keeps ${name}`, async () => {
    assert.equal(await survivorsOf(request), 0);
  });
}

Deno.test("a running call keeps nothing of its failed lazy attempts", async () => {
  let watch: Watch;
  function getUser(_config = Egg(getConfig)) {
    throw watch(new Error("refused"));
  }
  function count(open: () => Promise<unknown>) {
    return survivorsOf((given) => {
      watch = given;
      return open().catch(() => {});
    });
  }
  const fromBody = hatchEggs((
    _config = Egg(getConfig),
    open = Egg(getUser, { lazy: true }),
  ) => count(open));
  const fromAttempt = hatchEggs((open = Egg(fromBody, { lazy: true })) =>
    open()
  );
  // The last error may still be in a register of the loop.
  assert(await fromBody() <= 1);
  assert(await fromAttempt() <= 1);
});
