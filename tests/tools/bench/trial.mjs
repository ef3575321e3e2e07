import { pathToFileURL } from "node:url";

/** Loads a contender, so that it can only be run with its work checked. */
export async function loadTrial({ file, answer, counts }) {
  const { run, ledger, teardown } = await import(pathToFileURL(file).href);
  return {
    /** Makes `count` calls, and returns the nanoseconds that each took. */
    async time(count) {
      const before = { ...ledger };
      const start = performance.now();
      const sum = await run(count);
      const elapsed = performance.now() - start;

      expect("the sum of the answers", sum, count * answer);
      checkLedger(before, ledger, count, counts);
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

/** Throws unless `count` calls each added `counts`, and left nothing open. */
export function checkLedger(before, after, count, counts) {
  for (const name of ["opened", "admitted", "spans"]) {
    const added = after[name] - before[name];
    expect(`the count of ${name}`, added, count * (counts[name] ?? 0));
  }
  expect("the count of open databases", after.opened - after.closed, 0);
}

function expect(what, actual, expected) {
  if (actual !== expected) {
    throw new Error(`Wrong result: ${what} is ${actual}, not ${expected}`);
  }
}
