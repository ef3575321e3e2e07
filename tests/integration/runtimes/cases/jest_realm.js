// Jest runs a test, and Egg with it, in another realm than Node's own modules.
import { ok } from "node:assert";
import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";
import { hatchEggs } from "@egg/egg";
import { body, log } from "./case.ts";
import { COMMITTED, fail, recover } from "./providers.ts";

const ROLLED_BACK = ["open db", "body", "rollback db"];

/** Fails a case whose value is of this realm, as it would show nothing. */
function foreign(value) {
  ok(Object(value) === value && !(value instanceof Object), "Same realm");
  return value;
}

/** Evaluates an expression in Node's own realm. */
const evaluate = (code) => foreign(runInThisContext(`(log) => ${code}`)(log));

const generator = (prefix) =>
  evaluate(`${prefix} function* () {
    log.push("open db");
    try {
      yield "db";
      log.push("commit db");
    } catch (error) {
      log.push("rollback db");
      throw error;
    }
  }`);

function readMissingFile() {
  try {
    readFileSync("no such file");
  } catch (error) {
    return foreign(error);
  }
}

const post = () =>
  new Request("http://localhost/", { method: "POST", body: "{}" });

const provide = (value) => hatchEggs({ value }, ({ value }) => body(value));

const GENERATORS = {
  "a generator function": () => generator(""),
  "an async generator function": () => generator("async"),
  "a returned generator": () => () => generator("")(),
  "a returned async generator": () => () => generator("async")(),
};

export const cases = [
  {
    name: "a guard that returns an error of `fs` is refused",
    prepare: () =>
      hatchEggs.with({ before: [readMissingFile] })({}, () => body("in")),
    refuses: "invalid",
  },
  {
    name: "a `context` that returns `request.json()` is refused",
    prepare() {
      const context = (request) => foreign(request.json());
      const fn = hatchEggs.with({ context })({}, () => body("in"));
      return () => fn(post());
    },
    refuses: "invalid",
  },
  {
    name: "another realm's promise is awaited",
    prepare: () =>
      hatchEggs(
        { text: () => foreign(post().text()) },
        ({ text }) => body([text]),
      ),
    gives: ["{}"],
  },
  {
    name: "another realm's rejection, from the body, rolls back",
    prepare() {
      const reject = evaluate("async (error) => { await 0; throw error; }");
      const fn = hatchEggs(
        { db: generator("") },
        () => foreign(reject(new RangeError(body("late")))),
      );
      return () => fn().catch(recover);
    },
    gives: "late",
    logs: ROLLED_BACK,
  },
  ...Object.entries(GENERATORS).flatMap(([kind, create]) => [{
    name: `${kind} of another realm commits`,
    prepare: () => provide(create()),
    gives: "db",
    logs: COMMITTED,
  }, {
    name: `${kind} of another realm rolls back`,
    prepare() {
      const fn = hatchEggs({ db: create() }, fail);
      return () => fn().catch(recover);
    },
    gives: "from the body",
    logs: ROLLED_BACK,
  }]),
  ...["dispose", "asyncDispose"].map((method) => ({
    name: `another realm's Symbol.${method} is called`,
    prepare: () =>
      hatchEggs({
        lock: () =>
          evaluate(`({ [Symbol.${method}]() { log.push("close lock"); } })`),
      }, () => body("done")),
    gives: "done",
    logs: ["body", "close lock"],
  })),
];
