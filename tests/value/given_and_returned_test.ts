import { EventEmitter, on } from "node:events";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { shortenGrace } from "../support/clock.ts";
import {
  failsWith,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  thrice,
} from "../support/helpers.ts";

/** Hatches a provider, and gives its value in a box that nothing awaits. */
function box(hatch: typeof hatchEggs, provider: unknown) {
  return hatch({ value: provider as () => unknown }, (all) => all)();
}

describe("Egg.value", () => {
  inAllModes("is never disposed, opened, called or awaited", (hatch) => {
    const { log, step, disposable, syncResource, expect } = recorder();
    const values = [
      disposable("client"),
      syncResource("generator")(),
      step("function"),
      { hatch: step("hatch") },
      { then: () => log.push("then") },
      Promise.resolve(1),
      Egg.around(step("around")),
      undefined,
    ];
    return thrice(async () => {
      for (const value of values) {
        const egg = Egg.value(value);
        const forms = [
          hatch((given = Egg(egg)) => [given]),
          hatch(({ given = Egg(Egg.value(value)) }) => [given]),
          hatch.with({ strict: true })({ egg }, ({ egg }) => [egg]),
          hatch((all = Egg((given = Egg(egg)) => [given])) => all),
        ];
        for (const fn of forms) assertStrictEquals((await fn())[0], value);
      }
      expect();
    });
  });

  inAllModes("is not disposed when passed along, or as a mock", (hatch) => {
    const { disposable, expect } = recorder();
    const client = disposable("client");
    const getClient = Egg.value(client);
    const getOwn = () => disposable("own");
    const pass = (given = Egg(getClient)) => given;
    return thrice(async () => {
      assertStrictEquals((await box(hatch, pass)).value, client);
      using _ = Egg.override(getOwn, getClient);
      assertStrictEquals((await box(hatch, getOwn)).value, client);
      expect();
    });
  });

  inAllModes("can be overridden, apart from an equal one", async (hatch) => {
    const [a, b] = [Egg.value(1), Egg.value(1)];
    using _ = Egg.override(a, Egg.value(2));
    assertEquals(await hatch({ a, b }, (all) => all)(), { a: 2, b: 1 });
  });

  it("is left alone by a nest", async () => {
    const { log, disposable, expect } = recorder();
    const client = { ...disposable("client"), then: () => log.push("then") };
    {
      await using nest = new Nest();
      const shared = nest.share(Egg.value(client));
      await thrice(async () => {
        assertStrictEquals((await box(hatchEggs, shared)).value, client);
      });
    }
    expect();
  });
});

describe("a value that a provider returns", () => {
  /** The ways in which a value can come to Egg. */
  const providersOf = (value: unknown) => [
    () => value,
    (given = Egg(() => value)) => given,
    function* () {
      yield value;
    },
  ];

  inAllModes("may throw at every key that it lacks", (hatch) => {
    const env = new Proxy({ PORT: 80 }, {
      get: (target, key) =>
        key in target || key === "then"
          ? Reflect.get(target, key)
          : raise(new ReferenceError(`no ${String(key)}`)),
    });
    return thrice(async () => {
      for (const provider of providersOf(env)) {
        assertEquals((await box(hatch, provider)).value === env, true);
      }
      assertEquals(await hatch(() => env)() === env, true);
    });
  });

  inAllModes("may answer every key, as a remote client does", (hatch) => {
    const { log, expect } = recorder();
    const get = (_: object, key: string | symbol) =>
      key === "then" ? undefined : () => log.push(String(key));
    const clients = [new Proxy({}, { get }), new Proxy(() => {}, { get })];
    return thrice(async () => {
      for (const client of clients) {
        for (const provider of providersOf(client)) {
          assertEquals((await box(hatch, provider)).value === client, true);
        }
      }
      expect();
    });
  });

  inAsyncModes("may be such a client, as a result to hold", async (hatch) => {
    const client = new Proxy({}, {
      get: (_, key) => key === "then" ? undefined : raise(new Error("read")),
    });
    const fn = hatch.with({ holdStreams: true })(() => client);
    assertEquals(await fn() === client, true);
  });

  inAllModes("is still disposed through a plain proxy", async (hatch) => {
    const { disposable, expect } = recorder();
    await box(hatch, () => new Proxy(disposable("client"), {}));
    expect("dispose client");
  });

  inAllModes("is not a generator for being an iterator", async (hatch) => {
    const emitter = new EventEmitter();
    const events = on(emitter, "x");
    emitter.emit("x", 1);
    const fn = hatch(
      { events: new Egg(() => events, { dispose: false }) },
      (all) => all,
    );
    assertStrictEquals((await fn()).events, events);
    assertEquals((await events.next()).value, [1]);
    await events.return!();

    const numbers = [1, 2].values();
    assertStrictEquals((await box(hatch, () => numbers)).value, numbers);
    assertEquals([...numbers], [1, 2]);
  });

  inAllModes("is disposed once, among many", (hatch) => {
    const { log, disposable } = recorder();
    const [own, given] = [() => disposable("own"), disposable("given")];
    const many = Array.from(
      { length: 100 },
      (_, at) => [`k${at}`, () => disposable("other")],
    );
    const fn = hatch({
      own,
      ...Object.fromEntries(many) as object,
      passOwn: (value = Egg(own)) => value,
      passGiven: ({ given }: { given: object }) => given,
    }, () => {});
    return thrice(async () => {
      await fn({ given });
      const expected = [...Array(100).fill("dispose other"), "dispose own"];
      assertEquals(log.splice(0), expected);
    });
  });

  inAllModes("has no disposer where that is null", async (hatch) => {
    const { disposable, expect } = recorder();
    await box(hatch, () => ({ [Symbol.dispose]: null }));
    await box(
      hatch,
      () => ({ ...disposable("a"), [Symbol.asyncDispose]: null }),
    );
    expect("dispose a");
  });
});

describe("a result that is still in use when the body returns", () => {
  inAsyncModes("closes its eggs at the end of await using", async (hatch) => {
    const { resource, expect } = recorder();
    async function* makeRows() {
      yield* [1, 2];
    }
    const fn = hatch({ db: resource("db") }, () => makeRows());
    {
      await using rows = fn();
      assertEquals((await rows.next()).value, 1);
      expect("open db");
    }
    expect("commit db");
  });

  inAsyncModes("is held when a holding function joins", (hatch) => {
    const { resource, expect } = recorder();
    const inner = hatch.with({ holdStreams: true })(
      { db: resource("db") },
      () => new Response("text"),
    );
    const outer = hatch((response = Egg(inner)) => response);
    return thrice(async () => {
      const response = await outer();
      expect("open db");
      assertEquals(await response.text(), "text");
      expect("commit db");
    });
  });

  inAsyncModes("is held in a new Response, and from a lazy egg", (hatch) => {
    const { resource, expect } = recorder();
    const inner = hatch.with({ holdStreams: true })(
      { db: resource("db") },
      () => new Response("text"),
    );
    const forms = [
      hatch((response = Egg(inner)) => new Response(response.body)),
      hatch((respond = Egg(inner, { lazy: true })) => respond()),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        const response = await fn();
        expect("open db");
        assertEquals(await response.text(), "text");
        expect("commit db");
      }
    });
  });

  inAsyncModes(
    "fails a joined stream that outlives its eggs",
    async (hatch) => {
      using _grace = shortenGrace();
      const inner = hatch.with({ holdStreams: true })(() =>
        new Response("text")
      );
      let kept!: Response;
      await hatch((response = Egg(inner)) => void (kept = response))();
      await failsWith(() => kept.text(), "invalid", "stream");
      const sync = hatchEggs.sync((response = Egg(inner as () => unknown)) =>
        response
      );
      await failsWith(sync, "invalid", "stream");
    },
  );

  inAsyncModes(
    "is refused if a joined stream escapes unread",
    async (hatch) => {
      using _grace = shortenGrace();
      const { resource, expect } = recorder();
      const inner = hatch.with({ holdStreams: true })(
        { db: resource("db") },
        () => new Response("text"),
      );
      const boxed = hatch((response = Egg(inner)) => ({ response }));
      const read = hatch(async (
        response = Egg(inner),
      ) => [await response.text()]);
      await thrice(async () => {
        await failsWith(boxed, "invalid", "stream");
        expect("open db", "rollback db");
        assertEquals(await read(), ["text"]);
        expect("open db", "commit db");
      });
    },
  );
});
