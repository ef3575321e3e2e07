/** In CommonJS output, both kinds of re-export become getters. */
export { Egg, hatchEggs } from "@egg/egg";
export * from "./providers.mjs";
