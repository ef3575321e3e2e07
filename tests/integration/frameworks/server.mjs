// Runs a server in a process of its own, on the loopback address.
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";

const ORIGIN = /http:\/\/127\.0\.0\.1:\d+(?=\s)/;

function waitForOrigin(child) {
  return new Promise((resolve, reject) => {
    let printed = "";
    function read(text) {
      printed += text;
      const [origin] = printed.match(ORIGIN) ?? [];
      if (origin) resolve(origin);
    }
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", reject);
    child.on("close", () => reject(new Error(`The server ended:\n${printed}`)));
  });
}

/** Starts Node with `args`, and gives `use` the address that it prints. */
export async function withServer(args, folder, env, use) {
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, NO_COLOR: "1", ...env },
    // Ending the server turns a request that hangs into a failure.
    timeout: 180_000,
    killSignal: "SIGKILL",
  });
  const ended = once(child, "exit");
  try {
    await use(await waitForOrigin(child));
  } finally {
    child.kill("SIGKILL");
    await ended;
  }
}
