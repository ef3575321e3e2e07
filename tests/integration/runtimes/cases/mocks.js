// For test runners, whose mocks can be given another implementation at any time.
import { Egg, hatchEggs } from "@egg/egg";
import { body, log } from "./case.ts";
import { ADMIN, outcomeOf, STRANGER } from "./guards.ts";
import { fail, recover } from "./providers.ts";

const strict = hatchEggs.with({ strict: true });

/** Without its keys, it lets everyone in. */
export function refuseStranger({ token } = {}) {
  if (token === STRANGER.token) throw new RangeError("forbidden");
}

function* getFile() {
  yield "file";
  log.push("close file");
}

function* getTransaction() {
  try {
    yield "transaction";
    log.push("commit");
  } catch (error) {
    log.push(`rollback: ${error.message}`);
    throw error;
  }
}

const GUARDED = {
  "`before`": (mock) => strict.with({ before: [mock] })({}, () => body("in")),
  "a table": (mock) => strict({ mock }, () => body("in")),
  "a default": (mock) => strict(({ _ = Egg(mock) }) => body("in")),
  "a concurrent call": (mock) =>
    strict.with({ concurrent: true })(({ _ = Egg(mock) }) => body("in")),
};

/** `createMock` is `vi.fn` or `jest.fn`. */
export function mockCases(kind, createMock) {
  return [
    ...Object.entries(GUARDED).map(([form, guard]) => ({
      name: `${kind} gets the keys of its new implementation, in ${form}`,
      prepare: () => async () => {
        const mock = createMock(() => {});
        const fn = guard(mock);
        const first = await fn(STRANGER);
        mock.mockImplementation(refuseStranger);
        return [first, await outcomeOf(() => fn(STRANGER)), await fn(ADMIN)];
      },
      gives: ["in", "forbidden", "in"],
      logs: ["body", "body"],
    })),
    {
      name: `${kind} has a failure thrown at its new implementation's yield`,
      prepare: () => async () => {
        const mock = createMock(getFile);
        const fn = hatchEggs({ mock }, fail);
        await fn().catch(recover);
        mock.mockImplementation(getTransaction);
        return fn().catch(recover);
      },
      gives: "from the body",
      logs: ["body", "close file", "body", "rollback: from the body"],
    },
  ];
}
