// These libraries' values are proxies that throw at, or answer, every key.
import assert from "node:assert/strict";
import { treaty } from "@elysiajs/eden";
import { createBirpc } from "birpc";
import * as Comlink from "comlink";
import { cleanEnv, port } from "envalid";
import { Egg, hatchEggs, Nest, type Provider } from "../../mod.ts";

/** Provides the value in every way, cold and warm, and uses it each time. */
async function useEverywhere<T>(value: T, use: (value: T) => unknown) {
  await using nest = new Nest();
  const provide = () => value as unknown;
  const providers: Provider[] = [
    provide,
    () => Promise.resolve(value),
    (given = Egg(provide)) => given,
    function* () {
      yield value;
    },
    nest.share(provide),
  ];
  const hatchers = [{}, { concurrent: true }, { strict: true }];
  for (const provider of providers) {
    for (const options of hatchers) {
      const fn = hatchEggs.with(options)(async (given = Egg(provider)) => {
        assert(given === value);
        await use(given as T);
      });
      for (let round = 0; round < 3; round++) await fn();
    }
  }
  assert(hatchEggs.sync((given = Egg(provide)) => given)() === value);
  assert(await hatchEggs.with({ holdStreams: true })(provide)() === value);
}

Deno.test("envalid's environment is a plain value", async () => {
  const env = cleanEnv({ PORT: "8080" }, { PORT: port() });
  assert.throws(() => Reflect.get(env, "next"), ReferenceError);
  await useEverywhere(env, (env) => assert.equal(env.PORT, 8080));
});

Deno.test("Eden's client sends only the body's requests", async () => {
  const paths = new Set<string>();
  const fetcher = (url: unknown) => {
    paths.add(new URL(String(url)).pathname);
    return Promise.resolve(Response.json({ name: "Ada" }));
  };
  const api = treaty("http://localhost", { fetcher }) as unknown as {
    user: { get(): Promise<{ data: unknown }> };
  };
  await useEverywhere(api, async (api) => {
    assert.deepEqual((await api.user.get()).data, { name: "Ada" });
  });
  assert.deepEqual([...paths], ["/user"]);
});

Deno.test("Comlink's proxy sends only the body's calls", async () => {
  const { port1, port2 } = new MessageChannel();
  const paths = new Set<string>();
  const math = { double: (n: number) => n * 2 };
  port1.addEventListener("message", ({ data }) => paths.add(`${data.path}`));
  Comlink.expose(math, port1);
  try {
    await useEverywhere(Comlink.wrap<typeof math>(port2), async (remote) => {
      assert.equal(await remote.double(21), 42);
    });
    assert.deepEqual([...paths], ["double"]);
  } finally {
    port1.close();
    port2.close();
  }
});

Deno.test("birpc's client sends only the body's calls", async () => {
  const { port1, port2 } = new MessageChannel();
  const over = (port: MessagePort) => ({
    post: (data: unknown) => port.postMessage(data),
    on(receive: (data: unknown) => void) {
      port.onmessage = ({ data }) => receive(data);
    },
  });
  const methods = new Set<string>();
  const math = { double: (n: number) => n * 2 };
  port1.addEventListener("message", ({ data }) => methods.add(data.m));
  createBirpc(math, over(port1));
  try {
    const client = createBirpc<typeof math>({}, over(port2));
    await useEverywhere(client, async (remote) => {
      assert.equal(await remote.double(21), 42);
    });
    assert.deepEqual([...methods], ["double"]);
  } finally {
    port1.close();
    port2.close();
  }
});
