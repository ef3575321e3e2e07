// Each use and promise of the Python library injegg, in TypeScript.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { recorder, rejectsWith, thrice } from "../support/helpers.ts";

describe("what injegg does", () => {
  const getMailer = async () => await "smtp";
  const getSettings = () => ({ dsn: "sqlite://shop" });
  const getStore = async (settings = Egg(getSettings)) =>
    await { dsn: settings.dsn };

  it("injects from a table, as Annotated does", () => {
    const main = hatchEggs({ mailer: getMailer }, ({ mailer }) => mailer);
    return thrice(async () => assertEquals(await main(), "smtp"));
  });

  it("injects from a default", () => {
    const main = hatchEggs((mailer = Egg(getMailer)) => mailer);
    return thrice(async () => assertEquals(await main(), "smtp"));
  });

  it("injects into a method", () => {
    class Orders {
      table = "orders";
      @hatchEggs
      async locate(store = Egg(getStore)) {
        return await `${store.dsn}/${this.table}`;
      }
    }
    return thrice(async () =>
      assertEquals(await new Orders().locate(), "sqlite://shop/orders")
    );
  });

  it("resolves nested dependencies", () => {
    const getOrders = (store = Egg(getStore)) => ({ store });
    const main = hatchEggs((orders = Egg(getOrders)) => orders);
    return thrice(async () =>
      assertEquals(await main(), { store: { dsn: "sqlite://shop" } })
    );
  });

  it("takes several dependencies, sync and async", () => {
    const main = hatchEggs(
      (a = Egg(getStore), b = Egg(getMailer), c = Egg(getSettings)) =>
        [a.dsn, b, c.dsn].join(" "),
    );
    return thrice(async () =>
      assertEquals(await main(), "sqlite://shop smtp sqlite://shop")
    );
  });

  it("calls an object's hatch method, as with __call__", () => {
    class Signer {
      constructor(readonly key: string) {}
      async hatch(userId: string) {
        return await `${userId}.${this.key}`;
      }
    }
    const signer = new Signer("k1");
    const main = hatchEggs((userId: string, token = Egg(signer)) => {
      return { userId, token };
    });
    return thrice(async () =>
      assertEquals(await main("u7"), { userId: "u7", token: "u7.k1" })
    );
  });

  it("closes generators in reverse, after success and failure", () => {
    const { log, expect } = recorder();
    const open = (name: string) =>
      async function* () {
        try {
          yield name;
        } finally {
          log.push(name);
        }
      };
    const [first, second] = [open("first"), open("second")];
    const main = hatchEggs(
      (fails: boolean, _a = Egg(first), _b = Egg(second)) => {
        log.push("body");
        if (fails) throw new RangeError("no");
      },
    );
    return thrice(async () => {
      await main(false);
      expect("body", "second", "first");
      await assertRejects(() => main(true), RangeError);
      expect("body", "second", "first");
    });
  });

  it("caches within a call and never between calls", async () => {
    let runs = 0;
    const next = () => ++runs;
    const main = hatchEggs((a = Egg(next), b = Egg(next)) => [a, b]);
    assertEquals([await main(), await main()], [[1, 1], [2, 2]]);
  });

  it("injects an earlier egg by its parameter's name", () => {
    const getOrders = (store: object) => ({ store });
    const main = hatchEggs((store = Egg(getStore), orders = Egg(getOrders)) =>
      orders.store === store
    );
    return thrice(async () => assert(await main()));
  });

  it("forwards the caller's arguments to providers", () => {
    const getShop = async (shopId: string) => await `/shops/${shopId}`;
    const main = hatchEggs((
      shopId: string,
      shop = Egg(getShop),
    ) => [shopId, shop]);
    return thrice(async () =>
      assertEquals(await main("n1"), ["n1", "/shops/n1"])
    );
  });

  it("detects a circle", () => {
    const getHen = (egg: unknown = Egg(getEgg)): unknown => egg;
    const getEgg = (hen: unknown = Egg(getHen)): unknown => hen;
    const main = hatchEggs((hen = Egg(getHen)) => hen);
    return thrice(() =>
      rejectsWith(main, "circular", "getHen → getEgg → getHen")
    );
  });

  it("minds parameter order, unless the egg is explicit", () => {
    const byName = (store: object) => store;
    const byEgg = (store = Egg(getStore)) => store;
    const wrong = hatchEggs((a = Egg(byName), store = Egg(getStore)) =>
      a === store
    );
    const right = hatchEggs((a = Egg(byEgg), store = Egg(getStore)) =>
      a === store
    );
    return thrice(async () => {
      await rejectsWith(wrong, "missing", '"store"', "later");
      assert(await right());
    });
  });

  it("takes a mock in place of an egg", () => {
    const getGateway = (): string => {
      throw new Error("The real gateway was opened");
    };
    const pay = hatchEggs(({ gateway = Egg(getGateway) }) => gateway);
    return thrice(async () =>
      assertEquals(await pay({ gateway: "fake" }), "fake")
    );
  });

  it("runs a job from its business parameter alone", () => {
    const { log, expect, resource } = recorder();
    const getDb = resource("db");
    const getFeed = () => (tenant: string) => `rows of ${tenant}`;
    const job = hatchEggs(
      (tenantId: string, db = Egg(getDb), feed = Egg(getFeed)) => {
        log.push(`${feed(tenantId)} into ${db}`);
      },
    );
    return thrice(async () => {
      await job("acme");
      expect("open db", "rows of acme into db", "commit db");
    });
  });
});
