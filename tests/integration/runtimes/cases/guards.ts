import { log } from "./case.ts";

export type Caller = { token?: string; admin?: string };

export const STRANGER: Caller = { token: "guess", admin: "mallory" };
export const ADMIN: Caller = { token: "secret", admin: "mallory" };

export function requireAdmin({ token }: Caller) {
  if (token !== "secret") throw new RangeError("forbidden");
  return "ada";
}

/** Settles with a call's result, a generator's first value or the refusal. */
export async function outcomeOf(call: () => unknown) {
  try {
    const result = Object(await call());
    if (!result.next) return result.valueOf();
    const { value } = await result.next();
    await result.return();
    return value;
  } catch (error) {
    if (error instanceof RangeError) return error.message;
    throw error;
  }
}

export function trace<T>(line: string, value: T): T {
  log.push(line);
  return value;
}
