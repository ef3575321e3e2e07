// A guard that sends a response has refused, although it does not throw.
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { failsWith, inAllModes, recorder, thrice } from "../support/helpers.ts";

/** The fields of Node's response that tell. The real ones are in frameworks/. */
const nodeResponse = () => ({
  statusCode: 200,
  headersSent: false,
  writableEnded: false,
});
const fastifyReply = () => ({ statusCode: 200, raw: {}, sent: false });

const CASES: [string, () => object, object, boolean][] = [
  ["ends Node's response", nodeResponse, { writableEnded: true }, false],
  ["sends Fastify's reply", fastifyReply, { sent: true }, false],
  [
    "sends a 401 that middleware ends later",
    nodeResponse,
    { headersSent: true, statusCode: 401 },
    false,
  ],
  ["sends a 401 that Fastify's hooks hold up", fastifyReply, {
    statusCode: 401,
    hasHeader: (name: string) => name === "content-type",
  }, false],
  ["redirects behind Fastify's hooks", fastifyReply, {
    statusCode: 302,
    hasHeader: (name: string) => name === "location",
  }, false],
  ["sends a 300", nodeResponse, { headersSent: true, statusCode: 300 }, false],
  ["ends a response that has a key named raw", nodeResponse, {
    raw: "",
    writableEnded: true,
  }, false],
  [
    "sets the status of a test's fake reply",
    fastifyReply,
    { statusCode: 401 },
    true,
  ],
  ["only sets Fastify's status", fastifyReply, {
    statusCode: 401,
    hasHeader: () => false,
  }, true],
  [
    "only sets Fastify's headers",
    fastifyReply,
    { hasHeader: () => true },
    true,
  ],
  ["only sets a status", nodeResponse, { statusCode: 401 }, true],
  ["flushes a 200's headers", nodeResponse, { headersSent: true }, true],
  ["leaves Fastify's reply unsent", fastifyReply, {}, true],
  ["marks a message as sent", () => ({ sent: false }), { sent: true }, true],
  [
    "ends a stream that is no response",
    () => ({}),
    { writableEnded: true },
    true,
  ],
];

for (const [action, create, change, passes] of CASES) {
  describe(`a guard that ${action}`, () => {
    inAllModes(passes ? "passes" : "has refused", async (hatch) => {
      const { syncResource, step, expect } = recorder();
      const guard = ({ res }: { res: object }) =>
        void Object.assign(res, change);
      const before = [syncResource("log"), guard, step("later guard")];
      const table = { db: step("db") };
      const route = hatch.with({
        context: (_req: object, res: object) => ({ res }),
        before,
      })(table, step("body"));
      const job = hatch.with({ strict: true, before })(table, step("body"));

      for (
        const call of [() => route({}, create()), () => job({ res: create() })]
      ) {
        await thrice(async () => {
          if (passes) {
            assertEquals(await call(), "body");
            expect("open log", "later guard", "db", "body", "commit log");
          } else {
            await failsWith(call, "invalid", "guard", "To refuse, throw");
            expect("open log", "rollback log");
          }
        });
      }
    });
  });
}
