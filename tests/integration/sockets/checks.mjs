// What a client must see. Each check gets ./client.mjs and the runtime's name.
import assert from "node:assert/strict";
import { encode, TEXT } from "./upstream.mjs";

/** A whole response, and by then a commit. */
function assertWhole(response, status, text, log = ["commit"]) {
  assert.deepEqual(
    [response.status, response.text, response.isComplete, response.log],
    [status, text, true, log],
  );
}

/** A server may answer a failure that comes early enough with a 500. */
function assertBroken({ isComplete, status, text }) {
  assert(!isComplete || status === 500, `got a whole ${status}: ${text}`);
}

async function assertRefused(response, ...parts) {
  assert.equal(response.status, 500);
  for (const part of ["invalid: ", ...parts]) {
    assert(response.text.includes(part), response.text);
  }
  await response.logs("rollback");
}

const FRAMINGS = [{}, { length: 6 }, { length: 6, type: "bytes" }];

const ENCODINGS = [
  ...["gzip", "GZIP", "x-gzip", "br", "deflate", "zstd", "unknown"],
  ...["gzip, br", "gzip, unknown"],
];

export const CHECKS = {
  async "a response is complete only after its commit"(get) {
    for (const framing of FRAMINGS) {
      const response = await get("pausing", framing);
      assertWhole(response, 200, "abcdef", ["source ends", "commit"]);
    }
    assertWhole(await get("empty"), 200, "");
  },

  async "a source that fails after its last chunk breaks the response"(get) {
    for (const framing of [...FRAMINGS, { length: 3 }]) {
      const response = await get("pausing", { ...framing, source: "fails" });
      assertBroken(response);
      await response.logs("source ends", "rollback");
    }
  },

  async "a failed commit breaks the response"(get) {
    const commit = "fails";
    for (const framing of [...FRAMINGS, { length: 3 }]) {
      const response = await get("pausing", { ...framing, commit });
      assertBroken(response);
      await response.logs("source ends", "commit failed");
    }
    for (const route of ["empty", "json", "text", "blob", "proxy"]) {
      const response = await get(route, { commit });
      assertBroken(response);
      await response.logs("commit failed");
    }
  },

  async "status and headers are those of the unheld response"(get, runtime) {
    const seen = ({ status, text, headers }) => ({
      status,
      text,
      type: headers["content-type"],
      cookies: headers["set-cookie"],
      length: headers["content-length"],
    });
    for (const route of ["pausing", "json", "blob", "text"]) {
      const held = seen(await get(route, { length: 6 }));
      const unheld = seen(await get(route, { length: 6, held: "no" }));
      // A server counts a body for itself only when it has all of it.
      if (route !== "pausing") held.length = unheld.length;
      // The limit in docs/streams.md.
      if (route === "text" && runtime === "Bun") unheld.type = undefined;
      assert.deepEqual(held, unheld);
    }
  },

  async "a fetched body is sent in the encoding that it is labelled with"(get) {
    const requests = [
      ...ENCODINGS.map((encoding) => ({ encoding })),
      { encoding: "gzip", header: "accept-encoding: identity" },
      { encoding: "gzip", header: "range: bytes=0-" },
    ];
    for (const query of requests) {
      const { bytes, headers, isComplete, log } = await get("proxy", query);
      const expected = encode(headers["content-encoding"]);
      assert.deepEqual(
        [query, bytes.toString("hex"), isComplete, log],
        [query, expected.toString("hex"), true, ["commit"]],
      );
    }
  },

  async "a fetched status of 999 is sent, or refused"(get, runtime) {
    const response = await get("proxy", { status: 999 });
    if (runtime === "Bun") assertWhole(response, 999, TEXT);
    else await assertRefused(response, "status 999");
  },

  async "a subclass keeps its class, fields and methods"(get) {
    for (const query of [{}, { late: true }]) {
      const response = await get("subclass", query);
      assertWhole(response, 200, "a\nb", ["true, a csv", "commit"]);
      assert.equal(response.headers["content-type"], "text/csv");
      assertBroken(await get("subclass", { ...query, commit: "fails" }));
    }
  },

  async "a response from @whatwg-node/fetch is held"(get) {
    const library = "whatwg-node";
    const response = await get("proxy", { library });
    assertWhole(response, 200, TEXT);
    assert.deepEqual(response.headers["set-cookie"], ["a=1", "b=2"]);
    assertBroken(await get("proxy", { library, commit: "fails" }));
    const zipped = await get("proxy", { library, encoding: "gzip" });
    assert.deepEqual(zipped.bytes, encode(zipped.headers["content-encoding"]));
  },

  async "one from node-fetch is refused, with a fix that works"(get) {
    const library = "node-fetch";
    await assertRefused(await get("proxy", { library }), "Readable.toWeb");
    assertWhole(await get("proxy", { library, converted: true }), 200, TEXT);
  },

  async "a waiting event stream lets go when the client leaves"(get) {
    const response = await get("events", {}, { leavesAfter: "first" });
    await response.logs("rollback");
  },

  async "so does a hatched generator"(get) {
    const response = await get("generator", {}, { leavesAfter: "first" });
    await response.logs("rollback");
  },

  async "eggs outlive a write that follows the client's leaving"(get) {
    // Each keeps its eggs for a second, so they run side by side.
    await Promise.all(["piped", "pulled", "sse"].map(async (route) => {
      const response = await get(route, {}, { leavesAfter: "first" });
      await response.logs("first write", "second write", "rollback");
    }));
  },

  async "a 204 or a 304 is sent as if it were not held"(get, runtime) {
    // Only Deno refuses to make such a response with a body.
    const bodies = runtime === "Deno" ? ["none"] : ["none", "empty", "stream"];
    const seen = ({ status, text, isComplete, log }) => ({
      status,
      text,
      isComplete,
      log,
    });
    for (const status of [204, 304]) {
      assertWhole(await get("proxy", { status }), status, "");
      for (const body of bodies) {
        const [held, unheld, failed] = await Promise.all(
          [{}, { held: "no" }, { commit: "fails" }]
            .map((query) => get("bodiless", { status, body, ...query })),
        );
        assert.deepEqual([body, seen(held)], [body, seen(unheld)]);
        assertWhole(held, status, "");
        assert.deepEqual([failed.status, failed.log], [500, ["commit failed"]]);
      }
    }
  },

  async "a default is not replaced by Hono's next"(get) {
    assertWhole(await get("limit"), 200, "20", []);
  },
};

export const DENO_CHECKS = {
  async "a WebSocket opens, although that aborts the request's signal"(get) {
    const headers = {
      "connection": "upgrade",
      "upgrade": "websocket",
      "sec-websocket-version": "13",
      "sec-websocket-key": btoa("sixteen bytes..."),
    };
    for (const query of [{}, { held: "no" }]) {
      const { status, bytes, log } = await get("socket", query, {
        headers,
        leavesAfter: "hello",
      });
      // A short frame has two bytes before its text.
      assert.deepEqual(
        [status, bytes.subarray(2).toString(), log],
        [101, "hello", ["commit"]],
      );
    }
  },
};

/** The limits that docs/streams.md states for Bun, and the ways around them. */
export const BUN_CHECKS = {
  async "a held file ignores a range, unless the handler slices it"(get) {
    const options = { headers: { range: "bytes=0-3" } };
    const unheld = await get("file", { held: "no" }, options);
    assert.equal(unheld.status, 206);
    const whole = await get("file", { held: "no" });
    assertWhole(await get("file", {}, options), 200, whole.text);
    assertWhole(await get("file", { sliced: true }, options), 206, unheld.text);
  },

  async "a body that was not decoded keeps its label once rewrapped"(get) {
    const { bytes, headers } = await get("undecoded");
    assert.deepEqual([bytes, headers["content-encoding"]], [
      encode("gzip"),
      "gzip",
    ]);
  },
};
