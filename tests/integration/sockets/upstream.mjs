// The server that the handlers fetch from.
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createServer } from "node:http";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";

export const TEXT = "rows ".repeat(12);

/** A zstd frame of one raw block, since Node 20 has no encoder. */
function frameAsZstd(bytes) {
  const magic = [0x28, 0xb5, 0x2f, 0xfd];
  const block = bytes.length << 3 | 1;
  const head = [...magic, 0x20, bytes.length, block & 255, block >> 8, 0];
  return Buffer.concat([Buffer.from(head), bytes]);
}

const ENCODERS = {
  "gzip": gzipSync,
  "x-gzip": gzipSync,
  "deflate": deflateSync,
  "br": brotliCompressSync,
  "zstd": frameAsZstd,
  "unknown": (bytes) => bytes.toReversed(),
};

/** The text in a `content-encoding`, which may list several codings. */
export function encode(encoding) {
  const codings = encoding?.toLowerCase().split(", ") ?? [];
  return codings.reduce(
    (bytes, coding) => Buffer.from(ENCODERS[coding](bytes)),
    Buffer.from(TEXT),
  );
}

export async function startUpstream() {
  const server = createServer((request, response) => {
    const query = new URL(request.url, "http://127.0.0.1").searchParams;
    const encoding = query.get("encoding");
    const body = encode(encoding);
    if (encoding) response.setHeader("content-encoding", encoding);
    response.setHeader("content-length", body.length);
    response.setHeader("set-cookie", ["a=1", "b=2"]);
    response.writeHead(Number(query.get("status") ?? 200)).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}
