// These functions are never run: the type check is their test.
// deno-lint-ignore-file require-await
import { assertType, type IsExact } from "@std/testing/types";
import { EventEmitter, on } from "node:events";
import {
  Egg,
  type EggOptions,
  hatchEggs,
  Nest,
  type Provider,
  type ValueOf,
} from "@egg/egg";

class Db {
  query(): string[] {
    return [];
  }
}
class Tx {
  commit() {}
}
const getPort = () => 80;
async function* getDb() {
  yield new Db();
}
type LazyDb = () => Promise<Db>;

export function values(promise: Promise<Db>, rows: Generator<string>) {
  const _found = [
    Egg(Egg.value(promise)),
    Egg(Egg.value(getPort)),
    Egg(Egg.value(rows)),
    Egg(Egg.value(Db)),
    Egg(Egg.value(1)),
  ] as const;
  assertType<
    IsExact<
      typeof _found,
      readonly [Promise<Db>, () => number, Generator<string>, typeof Db, number]
    >
  >(true);
  hatchEggs({ db: Egg.value(promise) }, ({ db: _db }) => {
    assertType<IsExact<typeof _db, Promise<Db>>>(true);
  });
  Egg.override(getDb, Egg.value(new Db()));
  Egg.override((): "eu" | "us" => "eu", Egg.value("us"));
  // @ts-expect-error: the promise would not be awaited
  Egg.override(getDb, Egg.value(promise));
}

export function iterators(lines: AsyncIterableIterator<string>) {
  const events = on(new EventEmitter(), "x");
  const _events = Egg(() => events);
  assertType<IsExact<typeof _events, typeof events>>(true);
  const _lines = Egg(async () => lines);
  assertType<IsExact<typeof _lines, AsyncIterableIterator<string>>>(true);
  const _keys = Egg(() => ["a"].keys());
  assertType<IsExact<typeof _keys, ArrayIterator<number>>>(true);
  const _result = hatchEggs(() => events)();
  assertType<IsExact<typeof _result, Promise<typeof events>>>(true);
}

export async function disposableRows(makeRows: () => AsyncGenerator<string>) {
  await using rows = hatchEggs({ db: getDb }, () => makeRows())();
  for await (const _row of rows) assertType<IsExact<typeof _row, string>>(true);
}

export function lazyEggs(isLazy: boolean) {
  const lazyDb = new Egg(getDb, { lazy: true });
  const _lazy = [
    Egg(getDb, { lazy: true, perCall: true }),
    Egg(Db, { lazy: true }),
    Egg(lazyDb),
    Egg(lazyDb, { useCache: false }),
    Egg(lazyDb, { lazy: true }),
    Egg(new Egg(new Egg(lazyDb), { lazy: true })),
  ] as const;
  assertType<IsExact<typeof _lazy[number], LazyDb>>(true);
  const _eager = [
    Egg(getDb, { lazy: false }),
    Egg(getDb, { perCall: true }),
    Egg(lazyDb, { lazy: false }),
    Egg(new Egg(getDb, { perCall: true })),
  ] as const;
  assertType<IsExact<typeof _eager[number], Db>>(true);
  const _either = Egg(getDb, { lazy: isLazy });
  assertType<IsExact<typeof _either, Db | LazyDb>>(true);

  hatchEggs({ db: lazyDb }, ({ db: _db }) => {
    assertType<IsExact<typeof _db, LazyDb>>(true);
  });
  Egg.override(lazyDb, () => new Db());
  // @ts-expect-error: it has to be called first
  Egg(getDb, { lazy: true }).query();
  // @ts-expect-error: unknown option
  Egg(Db, { lazy: true, cache: false });
  // @ts-expect-error: a nest has no call to hatch it in
  new Nest().share(getDb, { lazy: true });
}

export function optionsInVariables(plain: EggOptions, lazy: EggOptions<true>) {
  const _plain = [Egg(getDb, plain), Egg(new Egg(Db, plain), plain)] as const;
  assertType<IsExact<typeof _plain, readonly [Db, Db]>>(true);
  const _lazy = Egg(getDb, lazy);
  assertType<IsExact<typeof _lazy, LazyDb>>(true);
  // @ts-expect-error: the egg would be typed as its value
  const _hidden: EggOptions = { lazy: true };
}

export function genericHelpers<P extends Provider>(
  provider: P,
  fake: Provider<ValueOf<P>>,
  options: EggOptions,
): ValueOf<P> {
  Egg.override(provider, fake);
  return Egg(new Egg(provider, options), options) ?? Egg(provider, options);
}

interface Lender {
  name: string;
  close(): void;
  transaction<T>(
    work: (tx: Tx) => Promise<T>,
    options?: { level: "serializable" },
  ): Promise<T>;
  begin<T>(work: (tx: Tx) => T): T;
  begin<T>(mode: string, work: (tx: Tx) => T): T;
  locked(work: () => Promise<unknown>, key: string): Promise<void>;
}

export function arounds(lender: Lender) {
  const getTx = () => Egg.around(lender, "transaction");
  const _lent = [
    Egg(getTx),
    Egg(async () => getTx()),
    Egg(new Egg(getTx)),
    Egg({ hatch: getTx }),
    Egg(() => Egg.around(lender, "transaction", { level: "serializable" })),
    Egg(() => Egg.around(lender, "begin")),
    Egg(() => Egg.around<Tx>((use) => lender.transaction(use))),
  ] as const;
  assertType<IsExact<typeof _lent[number], Tx>>(true);
  const _nothing = Egg(() => Egg.around(lender, "locked", "jobs"));
  assertType<IsExact<typeof _nothing, void>>(true);
  const _lazy = Egg(getTx, { lazy: true });
  assertType<IsExact<typeof _lazy, () => Promise<Tx>>>(true);
  hatchEggs({ tx: getTx }, ({ tx }) => tx.commit())({ tx: new Tx() });
  Egg.override(getTx, () => new Tx());
  Egg.override(Tx, getTx);

  // @ts-expect-error: it lends something else
  Egg.override(getDb, getTx);
  // @ts-expect-error: a provider has to return it
  Egg(getTx());
  // @ts-expect-error: no such method
  Egg.around(lender, "transact");
  // @ts-expect-error: not a method
  Egg.around(lender, "name");
  // @ts-expect-error: it takes no callback
  Egg.around(lender, "close");
  // @ts-expect-error: a wrong later argument
  Egg.around(lender, "transaction", { level: "none" });
  // @ts-expect-error: a later argument is missing
  Egg.around(lender, "locked");
  // @ts-expect-error: a wrong value
  Egg.around<Tx>((use) => use("tx"));
}

export function scopedOverrides() {
  const _sync = Egg.override(getPort, () => 1, () => "done");
  assertType<IsExact<typeof _sync, string>>(true);
  const _async = Egg.override(getDb, Db, async () => 1);
  assertType<IsExact<typeof _async, Promise<number>>>(true);
  // @ts-expect-error: the value does not fit
  Egg.override(getPort, () => "80", () => {});
}
