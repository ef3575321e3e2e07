// Run alone, so that only the bundle itself can tell what it calls Egg.
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { COMMITTED, getPort, shout } from "./providers.ts";

// A minifier could inline a bare provider, whose text would be a clue.
const port = new Egg(getPort);
// With a single use, terser would inline `shout` and leave no suspect.
const text = shout(COMMITTED[0]);

export const cases: Case[] = [{
  name: "does not replay a body that calls Egg before any egg has hatched",
  prepare: () => hatchEggs((loud = shout(text)) => body(loud) + Egg(port)),
  refuses: "unhatched",
  logs: ["body"],
}];
