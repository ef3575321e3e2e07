// Stands in for `@std/testing/bdd`, so that every runtime reports in one way.
const tests: { name: string; run(): unknown }[] = [];
const suites: string[] = [];

export function describe(name: string, define: () => void) {
  suites.push(name);
  define();
  suites.pop();
}

export function it(name: string, run: () => unknown) {
  tests.push({ name: [...suites, name].join(" "), run });
}

export async function runTests() {
  const results: { name: string; failure?: string }[] = [];
  for (const { name, run } of tests) {
    try {
      await run();
      results.push({ name });
    } catch (error) {
      results.push({ name, failure: `${error}\n${Object(error).stack}` });
    }
  }
  return results;
}
