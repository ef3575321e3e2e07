// Run alone, as a bundler lays Egg out differently once something requires it.
import { Egg, hatchEggs } from "@egg/egg";
import * as library from "commonjs-library";
import { body } from "./case.ts";

export const cases = [{
  name: "hatches the eggs of a library that requires Egg",
  prepare: () =>
    hatchEggs((host = Egg(library.getHost)) =>
      body([host, library.Egg === Egg])
    ),
  gives: ["host:80", true],
}];
