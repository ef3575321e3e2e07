// deno-lint-ignore-file require-await
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { COMMITTED, getDb } from "./providers.ts";

export const cases: Case[] = [{
  name: "an instance method, with a private provider",
  prepare() {
    class Service {
      #source = getDb;
      @hatchEggs
      async #find(id: number, db = Egg(this.#source)) {
        return body([id, db]);
      }
      find = () => this.#find(7);
    }
    return new Service().find;
  },
  gives: [7, "db"],
  logs: COMMITTED,
}, {
  name: "a static method",
  prepare() {
    class Service {
      @hatchEggs
      static async #find(db = Egg(getDb)) {
        return body(db);
      }
      static find() {
        return Service.#find();
      }
    }
    return Service.find;
  },
  gives: "db",
  logs: COMMITTED,
}];
