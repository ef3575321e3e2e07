// Overrides that hold for one async context.
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { getPort } from "./providers.ts";

const pause = () => new Promise((resolve) => setTimeout(resolve, 1));

export const cases: Case[] = [{
  name: "scopes that run together do not cross",
  prepare() {
    const fn = hatchEggs.with({ strict: true })((port = Egg(getPort)) => port);
    const on = (port: number) =>
      Egg.override(getPort, Egg.value(port), async () => {
        await pause();
        return fn();
      });
    return async () => body(await Promise.all([on(1), on(2), fn()]));
  },
  gives: [1, 2, 80],
}, {
  name: "scopes nest, and end with their function",
  prepare() {
    const fn = hatchEggs({ port: getPort }, ({ port }) => port);
    const inner = () => Egg.override(getPort, () => 443, () => fn());
    const outer = async () => [await inner(), await fn()];
    return async () =>
      body([await Egg.override(getPort, () => 8080, outer), await fn()]);
  },
  gives: [[443, 8080], 80],
}];
