// These graphs take seconds to refuse, so they are kept out of the main suite.
import assert from "node:assert/strict";
import { checkEggs, Egg, hatchEggs, type Provider } from "../../mod.ts";

/** Each level runs all that is below it twice. The bottom counts what is open. */
function diamonds(levels: number, join: (below: Provider) => Provider) {
  const counts = { opened: 0, closed: 0 };
  let top: Provider = function* ({ ..._keys }) {
    counts.opened++;
    yield;
    counts.closed++;
  };
  for (let level = 0; level < levels; level++) top = join(top);
  return { counts, run: hatchEggs({ top }, () => "done") };
}

const strict = hatchEggs.with({ strict: true });

function ofStrictTables(below: Provider): Provider {
  const side = () => strict({ below }, () => {});
  return strict({ left: side(), right: side() }, () => {});
}

function ofUncachedEggs(below: Provider): Provider {
  const fresh = new Egg(below, { useCache: false });
  return (_left = Egg(fresh), _right = Egg(fresh)) => {};
}

const TOO_MANY = { code: "depth", message: /not shared/ };

Deno.test("a provider may run 4,096 times in a strict call", async () => {
  const { counts, run } = diamonds(12, ofStrictTables);
  assert.equal(await run(), "done");
  assert.deepEqual(counts, { opened: 4096, closed: 4096 });
});

Deno.test("it may not run over 5,000 times", async () => {
  const { counts, run } = diamonds(14, ofStrictTables);
  await assert.rejects(run, TOO_MANY);
  assert.deepEqual(counts, { opened: 5000, closed: 5000 });
  assert.throws(() => checkEggs(run), TOO_MANY);
});

Deno.test("a call may not have over 250,000 runs", async () => {
  const { counts, run } = diamonds(40, ofUncachedEggs);
  await assert.rejects(run, TOO_MANY);
  assert(counts.opened > 100_000);
  assert.equal(counts.closed, counts.opened);
});
