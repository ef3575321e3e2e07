import { assert, assertStringIncludes } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Egg } from "@egg/egg";
import { failureOf, inAsyncModes, thrice, tick } from "../support/helpers.ts";
import { HOST } from "../support/hosts.ts";

function refuse(): never {
  throw new Error("refused");
}

async function refuseLater() {
  await tick();
  refuse();
}

const getDb = () => tick();
const inScope = () => Egg.around<void>((use) => use());

const PROVIDERS: Record<string, () => unknown> = {
  "at once": () => refuse(),
  "after an await": refuseLater,
  "after an async egg": (_db = Egg(getDb)) => refuse(),
  "in a generator": function* () {
    yield refuse();
  },
  "while closing": async function* () {
    yield;
    await refuseLater();
  },
  "in a lazy egg": async (open = Egg(refuseLater, { lazy: true })) =>
    await open(),
  "inside an around": (_scope = Egg(inScope), late = Egg(refuseLater)) => late,
};

describe("the stack of a provider's error names the route", () => {
  if (HOST === "Bun") return console.log("Skipped: stack traces, off V8.");
  for (const [when, provider] of Object.entries(PROVIDERS)) {
    inAsyncModes(when, (hatch) => {
      const route = hatch(function deleteAccount(_value = Egg(provider)) {});
      return thrice(async () => {
        const error = await failureOf(route);
        assert(error instanceof Error);
        assertStringIncludes(error.stack!, "deleteAccount");
      });
    });
  }
});
