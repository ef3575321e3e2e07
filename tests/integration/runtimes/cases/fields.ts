// deno-lint-ignore-file require-await
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { COMMITTED, getDb, getPort } from "./providers.ts";

export const cases: Case[] = [{
  name: "public and private arrow functions",
  prepare() {
    class Service {
      @hatchEggs
      #listen = async (port = Egg(getPort)) => port;
      @hatchEggs
      find = async (db = Egg(getDb)) => body([db, await this.#listen()]);
    }
    return () => new Service().find();
  },
  gives: ["db", 80],
  logs: COMMITTED,
}];
