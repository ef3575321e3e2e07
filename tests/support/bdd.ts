// Stands in for `@std/testing/bdd` where JSR cannot be reached.
import { describe as suite, it as test } from "node:test";

export function describe(name: string, define: () => void) {
  suite(name, define);
}

export function it(name: string, run: () => void | Promise<void>) {
  test(name, run);
}
