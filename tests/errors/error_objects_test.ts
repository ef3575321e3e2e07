import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, EggHatchingError, hatchEggs } from "@egg/egg";
import { failureOf, raise, send, throwsWith } from "../support/helpers.ts";

/** The error of a call whose body throws `first`, and its cleanup `second`. */
async function failureOfBoth(first: unknown, second: unknown) {
  const resource = () => ({ [Symbol.dispose]: () => raise(second) });
  return Object(await failureOf(hatchEggs({ resource }, () => raise(first))));
}

describe("an EggHatchingError", () => {
  const namesUpTo = (length: number) =>
    Array.from({ length }, (_, at) => `p${at + 1}`);
  const shownPath = (path: string[]) =>
    new EggHatchingError("depth", "Deep.", path).message.split("Path: ")[1];

  it("has its name, and no path unless it is given one", () => {
    const { name, message, path } = new EggHatchingError("closed", "Closed.");
    assertEquals([name, message, path], ["EggHatchingError", "Closed.", []]);
  });

  it("shows a path of up to 20 names whole", () => {
    assertEquals(shownPath(namesUpTo(20)), namesUpTo(20).join(" → "));
  });

  it("shows both ends of a longer path", () => {
    const path = namesUpTo(25);
    assertEquals(shownPath(path).split(" → "), path.toSpliced(10, 5, "…"));
  });

  it("is recognised when another copy of Egg made it", () => {
    const foreign = { [Symbol.for("@egg/egg/error")]: true };
    assert(foreign instanceof EggHatchingError);
  });

  it("is told from other errors and from its subclasses", () => {
    class RouteError extends EggHatchingError {}
    for (const other of [new Error(), "text", null, undefined] as unknown[]) {
      assert(!(other instanceof EggHatchingError));
    }
    assert(new RouteError("invalid", "") instanceof EggHatchingError);
    assert(new RouteError("invalid", "") instanceof RouteError);
    assert(!(new EggHatchingError("invalid", "") instanceof RouteError));
  });
});

describe("two errors of one call", () => {
  it("are both kept where the runtime has no SuppressedError", async () => {
    const globals = globalThis as Record<string, unknown>;
    const native = globals.SuppressedError;
    const [first, second] = [new Error("first"), new Error("second")];
    if (native) globals.SuppressedError = undefined;
    try {
      const both = await failureOfBoth(first, second);
      assert(both instanceof Error);
      assertEquals(both.name, "SuppressedError");
      assertEquals(both.message, "Error: second (after Error: first)");
      assertStrictEquals(Object(both).error, second);
      assertStrictEquals(Object(both).suppressed, first);
    } finally {
      if (native) globals.SuppressedError = native;
    }
  });

  it("are both kept if the second has some other cause", async () => {
    const second = new Error("second", { cause: "other" });
    assertEquals((await failureOfBoth("first", second)).suppressed, "first");
  });

  it("are both kept if the first is undefined", async () => {
    const both = await failureOfBoth(undefined, new Error("second"));
    assertEquals(both.name, "SuppressedError");
  });

  it("get a message even if they cannot be printed", async () => {
    const { message } = await failureOfBoth(Object.create(null), "second");
    assertEquals(message, "second (after an error)");
  });

  it("get a short message, however long their own are", async () => {
    const { message } = await failureOfBoth("a".repeat(9999), "b".repeat(9999));
    assert(message.length < 2000);
  });
});

describe("a value in the wrong place", () => {
  it("is described by its kind alone", () => {
    const kinds = [
      [null, "null"],
      [undefined, "undefined"],
      ["hunter2", "a string"],
      [7, "a number"],
      [{ then: "later" }, "an object"],
      [Promise.resolve(), "a promise"],
      [(function* () {})(), "a generator object"],
    ] as const;
    for (const [value, kind] of kinds) {
      const declare = () => new Egg(value as never);
      throwsWith(declare, "invalid", `: ${kind} is not a provider`);
    }
  });

  it("is refused as options, or as an option", () => {
    const withOptions = (options: unknown) => () =>
      new Egg(() => {}, options as never);
    throwsWith(withOptions(null), "invalid", "expected an object, got null");
    throwsWith(withOptions(true), "invalid", "got a boolean");
    throwsWith(withOptions({ cache: 1 }), "invalid", "useCache, dispose");
    throwsWith(withOptions({ toString: 1 }), "invalid", "is not one of");
    throwsWith(withOptions({ lazy: 1 }), "invalid", '"lazy" must be true');
    withOptions({ lazy: undefined })();
  });
});

describe("an odd value", () => {
  it("is not opened if it only resembles a generator", async () => {
    const method = () => raise(new Error("It was opened"));
    const lookAlikes = [
      { next: method, throw: method },
      { next: method, [Symbol.iterator]: method },
      { next: method, throw: true, [Symbol.iterator]: method },
      { next: "/page/2", throw: method, [Symbol.iterator]: method },
    ];
    for (const value of lookAlikes) {
      const fn = hatchEggs((got = Egg(() => value)) => [got]);
      assertStrictEquals((await fn())[0] as unknown, value);
    }
  });

  it("is an ordinary key under the name __proto__", async () => {
    const table = { ["__proto__"]: () => "hatched" };
    const fn = hatchEggs(table, (all) => all);
    assertEquals(Object.getOwnPropertyDescriptor(await send(fn), "__proto__"), {
      value: "hatched",
      writable: true,
      enumerable: true,
      configurable: true,
    });
  });
});
