// Libraries that need no build and no server. Each module exports its checks.
import { cpSync, mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check } from "../harness/tally.mjs";
import { HERE } from "./host.mjs";

export async function checkLibraries(host) {
  // From there, they import the Egg that the host has installed.
  const folder = mkdtempSync(join(host, "libraries-"));
  cpSync(join(HERE, "libraries"), folder, { recursive: true });
  for (const file of readdirSync(folder)) {
    const { NAME, CHECKS } = await import(pathToFileURL(join(folder, file)));
    for (const [claim, action] of Object.entries(CHECKS)) {
      await check(`${NAME}: ${claim}`, action);
    }
  }
}
