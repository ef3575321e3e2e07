// These compile with standard decorators and with experimentalDecorators.
// deno-lint-ignore-file require-await no-explicit-any
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case, log } from "./case.ts";
import { collect, COMMITTED, getDb, getPort } from "./providers.ts";

/** Someone else's decorator, of either kind, which wraps a method. */
function traced(target: any, _key: unknown, descriptor?: any): any {
  const method = descriptor ? descriptor.value : target;
  function value(this: unknown, ...args: unknown[]) {
    log.push("trace");
    return method.apply(this, args);
  }
  return descriptor ? { ...descriptor, value } : value;
}

export const cases: Case[] = [{
  name: "an instance method keeps its this",
  prepare() {
    class Service {
      source = getPort;
      @hatchEggs
      async find(id: number, db = Egg(getDb), port = Egg(this.source)) {
        return body([id, db, port, this instanceof Service]);
      }
    }
    return () => new Service().find(7);
  },
  gives: [7, "db", 80, true],
  logs: COMMITTED,
}, {
  name: "a static method, with options",
  prepare() {
    // esbuild 0.28 cannot parse `@hatchEggs.with(…)`, as `with` is a keyword.
    const hatchTogether = hatchEggs.with({ concurrent: true });
    class Service {
      @hatchTogether
      static async find({ db = Egg(getDb), port = Egg(getPort) } = {}) {
        return body([db, port]);
      }
    }
    return () => Service.find();
  },
  gives: ["db", 80],
  logs: COMMITTED,
}, {
  name: "a sync method",
  prepare() {
    class Service {
      @hatchEggs.sync
      listen(port = Egg(getPort)) {
        return body(port);
      }
    }
    return () => [new Service().listen()];
  },
  gives: [80],
}, {
  name: "a generator method",
  prepare() {
    class Service {
      @hatchEggs
      async *rows(db = Egg(getDb)) {
        yield body(db);
      }
    }
    return () => collect(new Service().rows());
  },
  gives: ["db"],
  logs: COMMITTED,
}, {
  name: "another decorator above",
  prepare() {
    class Service {
      @traced
      @hatchEggs
      async find(db = Egg(getDb)) {
        return body(db);
      }
    }
    return () => new Service().find();
  },
  gives: "db",
  logs: ["trace", ...COMMITTED],
}, {
  name: "another decorator below is refused",
  prepare() {
    class Service {
      @hatchEggs
      @traced
      async find(db = Egg(getDb)) {
        return body(db);
      }
    }
    return () => new Service().find();
  },
  refuses: "unhatched",
  logs: ["trace"],
}];
