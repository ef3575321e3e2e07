import { assertEquals } from "@std/assert";

/** Checks each source, and names the one that is read wrongly. */
export function check<T>(
  read: (source: string) => T,
  due: T,
  ...sources: string[]
) {
  for (const source of sources) {
    assertEquals([source, read(source)], [source, due]);
  }
}
