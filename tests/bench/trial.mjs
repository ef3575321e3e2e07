import { pathToFileURL } from "node:url";

/** Loads a contender, so that it can only be run with its work checked. */
export async function loadTrial({ file, answer, opens }) {
  const { run, ledger, teardown } = await import(pathToFileURL(file).href);
  return {
    /** Makes `count` calls, and returns the nanoseconds that each took. */
    async time(count) {
      const openedBefore = ledger.opened;
      const start = performance.now();
      const sum = await run(count);
      const elapsed = performance.now() - start;

      expect("the sum of the answers", sum, count * answer);
      expect("databases opened", ledger.opened - openedBefore, count * opens);
      expect("databases left open", ledger.opened - ledger.closed, 0);
      return elapsed * 1e6 / count;
    },

    async finish() {
      let timer;
      const overdue = new Promise((_, reject) => {
        timer = setTimeout(reject, 5_000, new Error("Teardown did not end"));
      });
      try {
        await Promise.race([teardown?.(), overdue]);
      } finally {
        clearTimeout(timer);
      }
    },
  };
}

function expect(what, actual, expected) {
  if (actual !== expected) {
    throw new Error(`Wrong result: ${what} is ${actual}, not ${expected}`);
  }
}
