// Run alone, by the tools that keep no source.
import { Egg, hatchEggs } from "@egg/egg";
import { body, log } from "./case.ts";
import { ADMIN, requireAdmin, STRANGER } from "./guards.ts";

const strict = hatchEggs.with({ strict: true });

function purge({ admin = Egg(requireAdmin) }) {
  return body(admin);
}

function* getDb() {
  log.push("open db");
  try {
    yield "db";
    log.push("commit db");
  } catch (error) {
    log.push(`rollback db: ${error.message}`);
    throw error;
  }
}

/** Gives a refusal's code, and the cause that its message names. */
async function refusalOf(call) {
  try {
    return await call();
  } catch ({ code, message }) {
    const cause = "compiled to bytecode";
    return [code, message.includes(cause) ? "names bytecode" : message];
  }
}

export const cases = [{
  name: "a strict function is refused",
  prepare: () => () => refusalOf(() => strict(purge)(STRANGER)),
  gives: ["invalid", "names bytecode"],
  logs: [],
}, {
  name: "a strict function whose length is 0 is refused",
  prepare() {
    const list = (admin = Egg(requireAdmin)) => body(admin);
    return () => refusalOf(() => strict(list)("mallory"));
  },
  gives: ["invalid", "names bytecode"],
  logs: [],
}, {
  name: "a provider that takes keys is refused",
  prepare: () => () =>
    refusalOf(() => strict({ name: requireAdmin }, body)(ADMIN)),
  gives: ["invalid", "names bytecode"],
  logs: [],
}, {
  name: "a table commits, as the message advises",
  prepare: () => strict({ db: getDb }, ({ db }) => body(db)),
  gives: "db",
  logs: ["open db", "body", "commit db"],
}, {
  name: "a failure is thrown at a generator's `yield`",
  prepare() {
    const fn = hatchEggs({ db: getDb }, () => {
      throw new RangeError(body("from the body"));
    });
    return () => fn().catch((error) => error.message);
  },
  gives: "from the body",
  logs: ["open db", "body", "rollback db: from the body"],
}];
