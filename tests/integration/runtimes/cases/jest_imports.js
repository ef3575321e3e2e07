// In CommonJS output an import is a member, which `jest.spyOn` can replace.
import { Egg, hatchEggs } from "@egg/egg";
import { jest } from "@jest/globals";
import { body } from "./case.ts";
import * as payments from "./payments.ts";
import { getGateway, openGateway } from "./payments.ts";
import { getPort } from "./providers.ts";

const HATCHERS = {
  "a call": hatchEggs,
  "a concurrent call": hatchEggs.with({ concurrent: true }),
};

/** Each is made anew, so that no case finds what another has taught Egg. */
const FORMS = {
  "a position": () => (_port = Egg(getPort), gateway = Egg(getGateway)) =>
    body(gateway),
  "a provider's key": () => {
    const getBilling = ({ gateway = Egg(getGateway) }) => gateway;
    return (_port = Egg(getPort), billing = Egg(getBilling)) => body(billing);
  },
};

function spyCase(name, hatch, create) {
  return {
    name: `a spy on an import opens only the fake, for ${name}`,
    prepare() {
      const charge = hatch(create());
      return async () => {
        const first = await charge();
        const spy = jest.spyOn(payments, "getGateway")
          .mockImplementation(() => openGateway("fake"));
        const second = await charge().finally(() => spy.mockRestore());
        return [first, second, await charge()];
      };
    },
    gives: ["real", "fake", "real"],
    logs: ["real", "fake", "real"].flatMap((gateway) => [
      `open ${gateway}`,
      "body",
      `close ${gateway}`,
    ]),
  };
}

export const cases = Object.entries(HATCHERS).flatMap(([call, hatch]) =>
  Object.entries(FORMS).map(([form, create]) =>
    spyCase(`${form} in ${call}`, hatch, create)
  )
);
