// What every server here has in common.
import { appendFileSync } from "node:fs";

export function findAdmin(cookie?: string | null) {
  return cookie === "session=ada" ? "ada" : undefined;
}

export function note(line: string) {
  appendFileSync("entries.log", `${line}\n`);
}

/** A guarded body. It leaves a trace, as a refusal may come too late. */
export function remove(id: string, admin: unknown) {
  const entry = `${
    typeof admin === "string" ? admin : "a stranger"
  } removed ${id}`;
  note(entry);
  return { entry };
}

/** An egg that comes after the guard. */
export function getAdmin() {
  note("opened");
  return "ada";
}

/** Notes how a call ends, and leaves its failure to the framework. */
export async function noteEnd<T>(call: Promise<T>) {
  try {
    const result = await call;
    note("ended well");
    return result;
  } catch (error) {
    note(`ended as ${(error as { code?: string }).code}`);
    throw error;
  }
}
