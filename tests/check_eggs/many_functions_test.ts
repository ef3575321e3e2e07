import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs, Nest } from "@egg/egg";

type Provider = (...args: never[]) => unknown;

const strict = hatchEggs.with({ strict: true }) as typeof hatchEggs;
const getOne = () => 1;
const getTenant = ({ tenant }: { tenant: string }) => tenant;
const getRegion = ({ region = "eu" }) => region;
const getCloud = ({ region = Egg(getOne) }) => region;

function job() {}

/** Each is a code, the end of a path, and the parameter that it is about. */
function warningsOf(targets: object, given?: string[]) {
  return checkEggs(targets, { given }).warnings.map(({ code, path, message }) =>
    `${code} ${path.at(-1)} ${message.split('"')[1]}`
  );
}

describe("functions that are checked together share the work", () => {
  /** Twenty functions over one service make Egg look at its eggs as two do. */
  function expectShared(
    taker: Provider,
    hatch: (service: Provider) => unknown,
    given?: string[],
  ) {
    let looks = 0;
    const counted = {
      get hatch() {
        looks++;
        return job;
      },
    };
    const getInner = (
      { one = Egg(counted), taken = Egg(taker) },
    ) => [one, taken];
    const service = ({ inner = Egg(getInner) }) => inner;
    const looksAt = (length: number) => {
      looks = 0;
      checkEggs(Array.from({ length }, () => hatch(service)), { given });
      return looks;
    };
    const few = looksAt(2);
    assert(few > 0);
    assertEquals(looksAt(20), few);
  }

  for (const [mode, hatch] of Object.entries({ strict, loose: hatchEggs })) {
    const over = (service: Provider) => hatch({ service }, job);

    it(`on a provider that takes a key, if ${mode}`, () => {
      expectShared(getTenant, over, ["tenant"]);
    });

    it(`on a provider that has a default, if ${mode}`, () => {
      expectShared(getRegion, over);
      expectShared(getRegion, over, ["region"]);
    });

    it(`on a provider that takes its dependant's egg, if ${mode}`, () => {
      const getAccount = ({ tenant = Egg(getOne), name = Egg(getTenant) }) =>
        tenant + name;
      expectShared(getAccount, over);
    });
  }

  it("on a provider that takes a position", () => {
    expectShared(
      getTenant,
      (service) =>
        hatchEggs((tenant: string, value = Egg(service)) => [tenant, value]),
    );
  });

  it("on a strict default that has the name of another branch's egg", () => {
    expectShared(getRegion, (service) => strict({ getCloud, service }, job));
  });
});

describe("a function that is checked after others has its own", () => {
  it("warning for a default, though they were given the key", () => {
    const keyed = hatchEggs(({ region = "", value = Egg(getRegion) }) =>
      region + value
    );
    const captured = hatchEggs({ getCloud, getRegion }, job);
    const expected = ["capture getRegion region"];
    assertEquals(warningsOf([keyed, captured]), expected);
    assertEquals(warningsOf([captured, keyed]), expected);
  });

  it("warning in a nest, for a branch that they had first", () => {
    const nest = new Nest();
    const getBoth = ({ cloud = Egg(getCloud), place = Egg(getRegion) }) =>
      cloud + place;
    const all = [getCloud, getBoth].map((provider) =>
      strict({ shared: nest.share(provider) }, job)
    );
    assertEquals(warningsOf(all), ["capture getRegion region"]);
  });

  it("edge by name, to the latest egg of a branch that they had first", () => {
    const getTwo = () => 2;
    const getOther = ({ region = Egg(getTwo) }) => region;
    const getPlace = ({ region }: { region: number }) => region;
    const { nodes, edges } = checkEggs([
      hatchEggs({ getOther }, job),
      hatchEggs({ getCloud, getOther, getPlace }, job),
    ]);
    const givers = edges.filter(({ kind }) => kind === "name")
      .map(({ to }) => nodes.find(({ id }) => id === to)!.name);
    assertEquals(givers, ["getTwo"]);
  });
});

describe("a check", () => {
  it("does not warn of a strict position that has another name", () => {
    const count = strict((size: number, value = Egg(getRegion)) =>
      size + value
    );
    assertEquals(warningsOf(count), []);
  });

  it("does not warn of a provider's own default beside its egg", () => {
    const getZone = ({ zone = "a", value = Egg(getRegion) }) => zone + value;
    assertEquals(warningsOf(strict({ getZone }, job)), []);
  });

  it("does not warn of a default that follows the caller's key", () => {
    const keyed = hatchEggs(({ size = 0, value = Egg(getRegion) }) =>
      size + value
    );
    assertEquals(warningsOf(keyed), []);
  });

  it("names an egg in a warning by its key, or by its pattern", () => {
    const getSizes = (
      { size: renamed = Egg(() => 1) },
      { length } = Egg(() => "text"),
    ) => renamed + length;
    assertEquals(warningsOf(hatchEggs({ getSizes }, job)), [
      "dynamic getSizes size",
      "dynamic getSizes { length }",
    ]);
  });
});
