// The kinds of request in the soak. Each checks its own response.
import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { type Client, expectStatus } from "../support/client.ts";
import { type NotesServer, parseExport } from "../support/notes_server.ts";

// A prime well above the number of connections, so that neighbouring requests
// are different users', and each user sends every kind.
const USERS = 499;
const NOTES = 120;

export async function addSoakUsers(server: NotesServer) {
  const all = (role: string) =>
    Array.from({ length: USERS }, (_, index) => `${role}${index}`);
  await server.addUsers(all("reader"), { notes: NOTES });
  await server.addUsers(all("writer"));
  await server.addUsers(["hoarder"], { notes: 5_000 });
}

function post(client: Client, user: string, text: unknown, status: number) {
  return expectStatus(client.send(user, "POST", "/notes", { text }), status);
}

interface Kind {
  /** How many of every twenty requests are of this kind. */
  share: number;
  send(client: Client, user: number): Promise<unknown>;
}

const KINDS = {
  read: {
    share: 8,
    async send(client, user) {
      const name = `reader${user}`;
      const text = await expectStatus(client.send(name, "GET", "/me"), 200);
      assertEquals(JSON.parse(text).email, name);
    },
  },
  write: {
    share: 5,
    async send(client, user) {
      const author = `writer${user}`;
      const text = await post(client, author, author, 201);
      assertEquals(JSON.parse(text).text, author);
    },
  },
  export: {
    share: 1,
    async send(client, user) {
      const name = `reader${user}`;
      const text = await expectStatus(client.send(name, "GET", "/export"), 200);
      assertEquals(
        parseExport(text).map(({ text }) => text.split(" ")[1]),
        Array(NOTES).fill(name),
      );
    },
  },
  failingProvider: {
    share: 2,
    send: (client) => post(client, "stranger", "lost", 401),
  },
  badInput: {
    share: 1,
    send: (client, user) => post(client, `writer${user}`, "lost\0", 400),
  },
  failingCommit: {
    share: 1,
    send: (client) => post(client, "doomed", "lost", 500),
  },
  failingExport: {
    share: 1,
    send: (client) =>
      assertRejects(
        async () =>
          await (await client.send("doomed", "GET", "/export")).text(),
        TypeError,
      ),
  },
  abortedExport: {
    share: 1,
    async send(client) {
      const response = await client.send("hoarder", "GET", "/export");
      const reader = response.body!.getReader();
      const { value } = await reader.read();
      await reader.cancel();
      assertStringIncludes(new TextDecoder().decode(value), "hoarder");
    },
  },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

const CYCLE = (Object.keys(KINDS) as KindName[])
  .flatMap((name) => Array<KindName>(KINDS[name].share).fill(name));

/** Sends the nth request of the soak, and says what kind it was. */
export async function sendNth(client: Client, nth: number): Promise<KindName> {
  const name = CYCLE[nth % CYCLE.length];
  await KINDS[name].send(client, nth % USERS);
  return name;
}
