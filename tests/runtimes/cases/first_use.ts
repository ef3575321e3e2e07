// Run alone, so that only the bundle itself can tell what it calls Egg.
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { COMMITTED, getPort, shout } from "./providers.ts";

export const cases: Case[] = [{
  name: "does not replay a body that calls Egg before any egg has hatched",
  prepare: () =>
    hatchEggs((loud = shout(COMMITTED[0])) => body(loud) + Egg(getPort)),
  refuses: "unhatched",
  logs: ["body"],
}];
