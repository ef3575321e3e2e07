// A minifier inlines a compiler's helper when a module has one use for it.
import { log } from "./case.ts";

export async function* getSocket() {
  log.push("open socket");
  yield await "socket";
  log.push("close socket");
}
