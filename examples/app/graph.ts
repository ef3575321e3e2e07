// Prints what each route depends on, for Mermaid. No provider runs.
import { checkEggs } from "@egg/egg";
import * as routes from "./routes.ts";

console.log(checkEggs(routes, { given: ["c"] }).toMermaid());
