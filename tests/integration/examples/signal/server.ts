// Prints whether getSignal aborted, for each request that comes on HTTP/2.
import { once } from "node:events";
import { createServer } from "node:http2";
import { getSignal } from "../../../../examples/recipes/http/node_signal.ts";

const server = createServer(async ({ url }, response) => {
  const closed = once(response, "close");
  const early = url === "/gone" ? undefined : getSignal({ response });
  if (url === "/answered") response.end("Hello");
  else response.write("Wait");
  await closed;
  const signal = early ?? getSignal({ response });
  console.log(`${url} aborted: ${signal.aborted}`);
});
server.listen(0, "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${Object(server.address()).port}`);
});
