// What every server here has in common.
import { appendFileSync } from "node:fs";

export function findAdmin(cookie?: string | null) {
  return cookie === "session=ada" ? "ada" : undefined;
}

/** A guarded body. It leaves a trace, as a refusal may come too late. */
export function remove(id: string, admin: unknown) {
  const entry = `${
    typeof admin === "string" ? admin : "a stranger"
  } removed ${id}`;
  appendFileSync("entries.log", `${entry}\n`);
  return { entry };
}
