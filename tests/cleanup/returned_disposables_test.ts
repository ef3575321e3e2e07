import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  failureOf,
  raise,
  recorder,
  send,
  thrice,
  throwsWith,
  tick,
} from "../support/helpers.ts";

const failure = new Error("failed");

/** A table of so many providers that give nothing of interest. */
function fillers(count: number) {
  const entries = Array.from(
    { length: count },
    (_, at) => [`f${at}`, () => at],
  );
  return Object.fromEntries(entries) as Record<never, never>;
}

for (const count of [0, 100]) {
  describe(`a call with ${count} other eggs`, () => {
    it("spares this, arguments and keys that are passed along", () => {
      const { disposable, expect } = recorder();
      const [self, argument, key] = ["this", "argument", "key"].map(disposable);
      const others = hatchEggs(fillers(count), () => {});
      const [getSelf, getArgument, getKey] = [self, argument, key]
        .map((value) => () => value);
      const positional = hatchEggs((
        _given: unknown,
        _a = Egg(others),
        _b = Egg(getSelf),
        _c = Egg(getArgument),
      ) => {});
      const table = hatchEggs({ others, getSelf, getKey }, () => {});
      return thrice(async () => {
        await positional.call(self, argument);
        await table.call(self, { key } as never);
        expect();
      });
    });

    it("disposes each value once, whoever passes it along", () => {
      const { disposable, expect } = recorder();
      const [getA, getB] = ["a", "b"].map((name) => () => disposable(name));
      const passA = (a = Egg(getA)) => a;
      const passB = (b = Egg(getB)) => b;
      const table = { getA, ...fillers(count), getB, passA, passB };
      const fn = hatchEggs(table, () => {});
      return thrice(async () => {
        await fn();
        expect("dispose b", "dispose a");
      });
    });

    it("disposes again what a failed lazy egg had closed", () => {
      const { disposable, expect } = recorder();
      const pooled = disposable("pooled");
      const lend = () => pooled;
      const failing = (_pooled = Egg(lend)) => raise(failure);
      const table = {
        ...fillers(count),
        first: new Egg(failing, { lazy: true }),
        second: new Egg(lend, { lazy: true }),
      };
      const fn = hatchEggs(table, async ({ first, second }) => {
        await failureOf(first);
        expect("dispose pooled");
        await second();
      });
      return thrice(async () => {
        await fn();
        expect("dispose pooled");
      });
    });
  });
}

describe("a returned value", () => {
  it("is disposed if it is only a member of an argument", async () => {
    const { disposable, expect } = recorder();
    const files = { next: disposable("file") };
    const fn = hatchEggs(
      (_files: unknown, { _file = Egg(() => files.next) }) => {},
    );
    await fn(files, {});
    expect("dispose file");
  });

  it("is left alone if it claims to have every key, or refuses to say", async () => {
    for (const has of [() => true, () => raise(failure)]) {
      const get = (_target: object, key: unknown) =>
        key === "then" ? undefined : () => raise(failure);
      const client = new Proxy({}, { has, get });
      const fn = hatchEggs((given = Egg(() => client)) => given === client);
      assertEquals(await fn(), true);
    }
  });

  it("is opened and closed if it is a generator as Babel makes them", async () => {
    const { syncResource, expect } = recorder();
    class Lowered {
      #real = syncResource("db")();
      _invoke = (method: "next" | "throw") => this.#real[method](undefined);
      next = () => this._invoke("next");
      throw = () => this._invoke("throw");
      [Symbol.asyncIterator] = () => this;
    }
    assertEquals<unknown>(
      await hatchEggs((db = Egg(() => new Lowered())) => db)(),
      "db",
    );
    expect("open db", "commit db");
  });

  it("is disposed the way that its call prefers, if it has both", async () => {
    const { log, expect } = recorder();
    const getBoth = () => ({
      [Symbol.dispose]: () => void log.push("sync"),
      [Symbol.asyncDispose]: async () => void log.push(await "async"),
    });
    await hatchEggs({ getBoth }, () => {})();
    hatchEggs.sync({ getBoth }, () => {})();
    expect("async", "sync");
  });

  it("may lose its disposer before the call ends", async () => {
    const getFile = (): Partial<Disposable> => ({
      [Symbol.dispose]: () => raise(failure),
    });
    const fn = hatchEggs((file = Egg(getFile)) => delete file[Symbol.dispose]);
    assertEquals(await fn(), true);
  });

  it("may come to a strict call after a plain one disposed it", async () => {
    const { disposable, expect } = recorder();
    const pooled = disposable("pooled");
    const table = { lend: () => pooled };
    await hatchEggs(table, () => {})();
    await hatchEggs.with({ strict: true })(table, () => {})();
    expect("dispose pooled", "dispose pooled");
  });

  it("is spared by each later egg with dispose: false", () => {
    const { disposable, expect } = recorder();
    const [getA, getB] = ["a", "b"].map((name) => () => disposable(name));
    const [keepA, keepB] = [getA, getB].map((provider) =>
      new Egg(provider, { dispose: false })
    );
    const fn = hatchEggs({ getA, getB, keepA, keepB }, () => {});
    return thrice(async () => {
      await fn();
      expect();
    });
  });

  it("is left alone if it is the body's result", async () => {
    const { disposable, expect } = recorder();
    await hatchEggs(() => disposable("result"))();
    expect();
  });

  it("is closed late, with a report, if a sync call cannot", async () => {
    using report = stub(console, "error");
    const getFile = () => ({
      [Symbol.asyncDispose]: () => Promise.reject(failure),
    });
    const fn = hatchEggs.sync({ getFile }, () => {});
    throwsWith(fn, "async", "Cannot close getFile");
    await tick();
    assertEquals(report.calls.map(({ args }) => args[1]), [failure]);
  });
});

describe("a nest's value that a call's provider returns", () => {
  it("is spared until the last nest that has it is closed", async () => {
    const { disposable, expect } = recorder();
    const client = disposable("client");
    const lend = () => client;
    const fn = hatchEggs({ lend }, () => {});
    const nests = [new Nest(), new Nest()];
    for (const nest of nests) await nest.hatch(Egg.value(client));
    for (const nest of nests) {
      await fn();
      expect();
      await nest[Symbol.asyncDispose]();
    }
    await fn();
    expect("dispose client");
  });

  it("is the call's again once the nest's attempt has failed", async () => {
    const { disposable, expect } = recorder();
    const client = disposable("client");
    const getClient = Egg.value(client);
    const fn = hatchEggs({ lend: () => client }, () => {});
    const nest = new Nest();
    await failureOf(() => nest.hatch((_c = Egg(getClient)) => raise(failure)));
    await send(fn);
    expect("dispose client");
    await nest[Symbol.asyncDispose]();
    await send(fn);
    expect("dispose client");
  });

  it("is not one for having been a lazy egg's", async () => {
    const { disposable, expect } = recorder();
    const pooled = disposable("pooled");
    const lend = () => pooled;
    const fn = hatchEggs((open = Egg(lend, { lazy: true })) => open());
    await thrice(async () => {
      await fn();
      expect("dispose pooled");
    });
  });
});
