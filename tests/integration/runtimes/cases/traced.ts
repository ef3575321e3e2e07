import { Egg, hatchEggs, type HatchOptions } from "@egg/egg";
import { body, type Case, log } from "./case.ts";
import { fail, recover } from "./providers.ts";

/** OpenTelemetry's code for a span that failed. */
const ERROR = 2;

function startSpan(name: string) {
  log.push(`start ${name}`);
  return {
    setStatus: ({ code }: { code: number }) =>
      code === ERROR && log.push(`fail ${name}`),
    recordException() {},
    end: () => log.push(`end ${name}`),
  };
}

/** Only the shape, as every row would have to compile the SDK with the cases. */
const tracer = {
  startSpan,
  startActiveSpan(name: string, ...rest: unknown[]) {
    const run = rest[rest.length - 1] as (span: unknown) => unknown;
    return run(startSpan(name));
  },
} as unknown as HatchOptions["tracer"];

// A method keeps its name in every build.
const named = {
  *getFile() {
    yield "file";
  },
  read(file = Egg(named.getFile)): string {
    return body(file);
  },
  write(_file = Egg(named.getFile)): never {
    return fail();
  },
};

const OPENED = ["start open getFile", "end open getFile", "body"];
const CLOSED = ["start close getFile", "end close getFile"];

export const cases: Case[] = [{
  name: "a call, an opening and a cleanup are spans",
  prepare: () => hatchEggs.with({ tracer })(named.read),
  gives: "file",
  logs: ["start read", ...OPENED, ...CLOSED, "end read"],
}, {
  name: "a failure marks the call's span, and every span ends",
  prepare() {
    const fn = hatchEggs.with({ tracer })(named.write);
    return async () => await fn().catch(recover);
  },
  gives: "from the body",
  logs: ["start write", ...OPENED, ...CLOSED, "fail write", "end write"],
}];
