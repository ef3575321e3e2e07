// A module that takes eggs from CommonJS, which needs both to load one copy.
import { Egg, hatchEggs, type Nest } from "@egg/egg";
import * as required from "./required.cjs";

// This would not compile if each format had its own declarations.
const nest: Nest = required.nest;

const locate = hatchEggs((
  host = Egg(required.declared),
  shared = Egg(nest.share(required.getHost)),
) => `${host.toUpperCase()} ${shared}`);

export default await locate();
