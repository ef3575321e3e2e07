// SvelteKit's `redirect` and `error` both throw.
import assert from "node:assert/strict";
import { Egg, hatchEggs } from "@egg/egg";
import { error, isHttpError, isRedirect, redirect } from "@sveltejs/kit";

export const NAME = "SvelteKit";

/** Gives the rows that an action has saved, once it has thrown as expected. */
async function save(options, end, isExpected) {
  const saved = [];
  function* getTransaction() {
    const rows = [];
    try {
      yield rows;
    } catch {
      rows.length = 0;
    }
    saved.push(...rows);
  }
  const action = hatchEggs.with(options)((tx = Egg(getTransaction)) => {
    tx.push("note");
    end();
  });
  await assert.rejects(action(), (thrown) => isExpected(thrown));
  return saved;
}

const options = { isSuccess: isRedirect };
const toNotes = () => redirect(303, "/notes");

export const CHECKS = {
  async "a redirect commits with isSuccess"() {
    assert.deepEqual(await save(options, toNotes, isRedirect), ["note"]);
  },

  async "a redirect rolls back without it"() {
    assert.deepEqual(await save({}, toNotes, isRedirect), []);
  },

  async "an error rolls back"() {
    assert.deepEqual(await save(options, () => error(404), isHttpError), []);
  },
};
