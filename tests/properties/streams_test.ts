import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";
import { hatchEggs } from "../../mod.ts";
import { calls, graphs } from "./graphs/arbitraries.ts";
import { lines } from "./graphs/checks.ts";
import { wiringLabel } from "./graphs/labels.ts";
import { predict } from "./graphs/model.ts";
import { Program } from "./graphs/program.ts";
import { labelledError, labelOf, type Recorder } from "./graphs/recorder.ts";
import { type Call, disposingAll } from "./graphs/spec.ts";
import { property } from "./property.ts";

/** The failure that each way of ending gives to the cleanups. */
const ENDINGS = {
  drained: undefined,
  broken: "broken",
  cancelled: "cancelled",
  abandoned: wiringLabel("timeout", []),
};

interface Download {
  readonly call: Call;
  readonly chunks: number;
  readonly ending: keyof typeof ENDINGS;
  readonly isResponse: boolean;
  readonly isBytes: boolean;
}

const download: fc.Arbitrary<Download> = fc.record({
  call: calls(["close", "wrap", "twice", "close", "open"]).map((call) => ({
    ...call,
    body: "return",
    // The idle timer then fires only for a stream that is abandoned.
    pace: "microtask",
  })),
  chunks: fc.nat(4),
  ending: fc.constantFrom(...Object.keys(ENDINGS) as Download["ending"][]),
  isResponse: fc.boolean(),
  isBytes: fc.boolean(),
});

function produce({ chunks, ending, isBytes }: Download, recorder: Recorder) {
  let sent = 0;
  return new ReadableStream<Uint8Array>({
    type: (isBytes ? "bytes" : undefined) as undefined,
    async pull(controller) {
      await recorder.pause();
      if (sent < chunks) controller.enqueue(Uint8Array.of(sent++));
      else if (ending === "drained") controller.close();
      else if (ending === "broken") throw labelledError("broken");
      else assert.fail("pulled more than was read");
    },
  }, { highWaterMark: 0 });
}

/** Runs one download, and returns the failures that should have been logged. */
async function check(program: Program, download: Download): Promise<string[]> {
  const { call, chunks, ending, isResponse } = download;
  const recorder = program.record(call);
  recorder.present = () => {
    const stream = produce(download, recorder);
    const init = { status: 206, headers: { id: recorder.id } };
    return isResponse ? new Response(stream, init) : stream;
  };
  const failure = ENDINGS[ending];
  const expected = predict(program.graph, call, recorder.id, [], failure);
  const checkEvents = () =>
    assert.deepEqual(lines(recorder.events), lines(expected.events));

  const { value, outcome } = await program.run(recorder);
  if (!expected.events.some(({ step }) => step === "body")) {
    assert.equal(outcome, expected.outcome);
    checkEvents();
    return [];
  }
  if (isResponse) {
    const { status, headers } = value as Response;
    assert.deepEqual([status, headers.get("id")], [206, recorder.id]);
  }
  const stream = isResponse ? (value as Response).body! : value;
  const reader = (stream as ReadableStream<Uint8Array>).getReader();
  for (let chunk = 0; chunk < chunks; chunk++) {
    assert.deepEqual((await reader.read()).value, Uint8Array.of(chunk));
  }
  assert.deepEqual(recorder.events.at(-1)!.step, "body", "closed too soon");

  const thrown = /^threw (.*)/.exec(expected.outcome)?.[1];
  if (ending === "cancelled") await reader.cancel(labelledError("cancelled"));
  else if (ending === "abandoned") {
    while (recorder.events.length < expected.events.length) {
      await setImmediate();
    }
    await setImmediate();
  } else {
    const end = await reader.read().then(({ done }) => done, labelOf);
    assert.equal(end, thrown ?? true);
  }
  checkEvents();
  // A call with nothing to close has no reason to watch its stream.
  const isHeld = expected.events.some(({ step }) => step === "close");
  const isNews = ending === "abandoned" || thrown !== failure;
  return thrown && isHeld && isNews ? [thrown] : [];
}

property(
  "holdStreams closes when the stream ends, however it ends",
  500,
  fc.record({
    graph: graphs().map(({ providers, root }) => ({
      // A spared value would be held, yet log no closing to wait for.
      providers: providers.map(disposingAll),
      root: { ...disposingAll(root), isGenerator: false },
    })),
    downloads: fc.array(download, { minLength: 2, maxLength: 5 }),
  }),
  async ({ graph, downloads }, reports) => {
    const hatch = hatchEggs.with({ holdStreams: { idleTimeout: 1 } });
    const program = new Program(graph, hatch);
    const due = await Promise.all(
      downloads.map((each) => check(program, each)),
    );
    assert.deepEqual(reports.splice(0).map(labelOf).sort(), due.flat().sort());
  },
);

property(
  "a held response reaches its content-length only after a commit",
  500,
  fc.record({
    sizes: fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 5 }),
    length: fc.integer({ min: 1, max: 12 }),
    failing: fc.constantFrom("nothing", "source", "commit"),
  }),
  async ({ sizes, length, failing }, reports) => {
    let hasCommitted = false;
    function* transaction() {
      try {
        yield;
      } catch {
        return;
      }
      if (failing === "commit") throw labelledError("commit");
      hasCommitted = true;
    }
    const sent = sizes.map((size, index) => new Uint8Array(size).fill(index));
    async function* produceChunks() {
      yield* sent;
      if (failing === "source") throw labelledError("source");
    }
    const headers = { "content-length": `${length}` };
    const response = await hatchEggs.with({ holdStreams: true })(
      { transaction },
      () => new Response(ReadableStream.from(produceChunks()), { headers }),
    )();

    const received: number[] = [];
    const receive = async () => {
      for await (const chunk of response.body!) {
        received.push(...chunk);
        assert(hasCommitted || received.length < length, "complete too soon");
      }
    };
    if (failing === "nothing") {
      await receive();
      assert.deepEqual(received, sent.flatMap((chunk) => [...chunk]));
    } else await assert.rejects(receive, (error) => labelOf(error) === failing);
    const due = failing === "commit" ? ["commit"] : [];
    assert.deepEqual(reports.splice(0).map(labelOf), due);
  },
);
