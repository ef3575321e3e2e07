import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { recorder, thrice, throwsWith, tick } from "../support/helpers.ts";

function setUp() {
  const record = recorder();
  function* getFile() {
    try {
      yield "file";
      record.log.push("saved");
    } finally {
      record.log.push("closed");
    }
  }
  return { ...record, getFile };
}

describe("hatchEggs.sync", () => {
  it("returns the plain result in every form", () => {
    const { getFile, expect } = setUp();
    class Reader {
      @hatchEggs.sync
      read(file = Egg(getFile)) {
        return file;
      }
    }
    const forms = [
      hatchEggs.sync((file = Egg(getFile)) => file),
      hatchEggs.sync({ file: getFile }, ({ file }) => file),
      () => new Reader().read(),
    ];
    return thrice(() => {
      for (const fn of forms) {
        assertEquals(fn(), "file");
        expect("saved", "closed");
      }
    });
  });

  it("throws the body's error after closing", () => {
    const { getFile, expect } = setUp();
    assertThrows(
      hatchEggs.sync((file = Egg(getFile)) => JSON.parse(file)),
      SyntaxError,
    );
    expect("closed");
  });

  it("keeps a generator sync", () => {
    const { getFile, expect } = setUp();
    const lines = hatchEggs.sync(function* (file = Egg(getFile)) {
      yield file;
      yield JSON.parse(file);
    });
    const [first] = lines();
    assertEquals(first, "file");
    expect("saved", "closed");
    assertThrows(() => [...lines()], SyntaxError);
    expect("closed");
  });

  it("refuses an async provider without running it", () => {
    const { getFile, resource, expect } = setUp();
    const getDb = resource("db");
    Object.defineProperty(getDb, "name", { value: "getDb" });
    return thrice(async () => {
      throwsWith(
        hatchEggs.sync({ getFile, getDb }, () => {}),
        "async",
        "getDb",
      );
      await tick();
      expect("closed");
    });
  });

  it("closes what a promise opens too late", async () => {
    const { getFile, disposable, resource, expect, log } = setUp();
    const promised = () => Promise.resolve(disposable("late"));
    throwsWith(
      hatchEggs.sync({ getFile, promised }, () => {}),
      "async",
      "promised",
    );
    expect("closed");
    throwsWith(
      hatchEggs.sync({ db: () => resource("db")() }, () => {}),
      "async",
    );
    await tick();
    assertEquals(log.sort(), ["dispose late", "open db", "rollback db"]);
  });

  it("refuses an async disposer, but prefers a sync one", async () => {
    const { getFile, disposable, log, expect } = setUp();
    const onlyAsync = () => ({
      [Symbol.asyncDispose]: async () => void await log.push("async"),
    });
    throwsWith(
      hatchEggs.sync({ getFile, onlyAsync }, () => log.push("never")),
      "async",
      "onlyAsync",
    );
    expect("async", "closed");
    hatchEggs.sync(
      { both: () => ({ ...onlyAsync(), ...disposable("sync") }) },
      () => {},
    )();
    expect("dispose sync");
    const sly = () => ({ [Symbol.dispose]: () => Promise.resolve() });
    throwsWith(hatchEggs.sync({ getFile, sly }, () => {}), "async", "sly");
    await tick();
    expect("closed");
  });

  it("refuses an async body", () => {
    const { getFile, expect } = setUp();
    throwsWith(() => hatchEggs.sync((async () => {}) as () => void), "async");
    throwsWith(hatchEggs.sync({ getFile }, () => Promise.resolve()), "async");
    expect("closed");
  });
});
