// The HTTP recipes' tests cover node_signal.ts on HTTP/1.1.
import { once } from "node:events";
import { connect, constants } from "node:http2";
import { assertEquals } from "@std/assert";
import { LISTENING } from "./support/client.ts";
import { RECIPES, TESTS, TOOLS } from "./support/commands.ts";
import { startProgram } from "./support/recipe.ts";

const RUNTIMES = {
  Node: [`${TOOLS}/node`],
  Deno: [Deno.execPath(), "run", "-A"],
};

for (const [runtime, command] of Object.entries(RUNTIMES)) {
  Deno.test(`getSignal aborts when an HTTP/2 client leaves, on ${runtime}`, async () => {
    const script = `${TESTS}/signal/server.ts`;
    await using server = startProgram([...command, script], RECIPES);
    const session = connect(await server.prints(LISTENING));

    async function aborted(path: string) {
      const stream = session.request({ ":path": path });
      await once(stream, "data");
      if (path !== "/answered") stream.close(constants.NGHTTP2_CANCEL);
      return await server.prints(new RegExp(`${path} aborted: (\\w+)\n`));
    }
    try {
      assertEquals(await aborted("/answered"), "false");
      assertEquals(await aborted("/leaving"), "true");
      assertEquals(await aborted("/gone"), "true");
    } finally {
      session.destroy();
      await once(session, "close");
    }
  });
}
