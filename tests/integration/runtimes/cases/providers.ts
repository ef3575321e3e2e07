import { log } from "./case.ts";

export const COMMITTED = ["open db", "body", "commit db"];

export async function* getDb() {
  log.push("open db");
  try {
    yield await "db";
    log.push("commit db");
  } catch (error) {
    log.push("rollback db");
    throw error;
  }
}

export const getPort = () => 80;

export const getUrl = ({ tenantId }: { tenantId: string }) => `/${tenantId}`;

export function getLock() {
  log.push("open lock");
  return { [Symbol.dispose]: () => void log.push("close lock") };
}

/** Not a provider: a plain call, for defaults that only look like eggs. */
export function shout(text: string) {
  return text.toUpperCase();
}

/** Throws from a body, for `recover` to catch. */
export function fail(): never {
  log.push("body");
  throw new RangeError("from the body");
}

export function recover(error: unknown) {
  if (error instanceof RangeError) return error.message;
  throw error;
}

export async function collect<T>(source: AsyncIterable<T>) {
  const items = [];
  for await (const item of source) items.push(item);
  return items;
}
