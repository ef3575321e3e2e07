/** One page of a tenant's records, and the number of the next. */
export interface Page {
  names: string[];
  next: number | null;
}

const PAGES: Record<string, Page> = {
  "/acme/0": { names: ["anvil", "rocket"], next: 1 },
  "/acme/1": { names: ["magnet"], next: null },
  // There is no second page, so this tenant's sync fails half-way.
  "/globex/0": { names: ["laser", "hammock"], next: 1 },
};

/** Starts the API that the sync job reads, on a free loopback port. */
export function serveRecords(): Deno.HttpServer<Deno.NetAddr> {
  return Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (request) => {
      const { pathname } = new URL(request.url);
      return pathname in PAGES
        ? Response.json(PAGES[pathname])
        : new Response(`${pathname} is unavailable`, { status: 503 });
    },
  );
}

/** Reads a tenant's names, a page at a time. */
export async function* readPages(
  apiUrl: string,
  tenantId: string,
): AsyncGenerator<string[]> {
  const url = `${apiUrl}/${toSegment(tenantId)}`;
  for (let number = 0;;) {
    const response = await fetch(`${url}/${number}`);
    if (!response.ok) throw new Error(await response.text());
    const { names, next }: Page = await response.json();
    yield names;
    if (next === null) return;
    // Anything else could read one page for ever, or lead to another path.
    if (!Number.isInteger(next) || next <= number) {
      throw new Error(`Page ${number} has a bad next page`);
    }
    number = next;
  }
}

/** Unencoded, the id `globex/../acme` would fetch the records of acme. */
function toSegment(id: string): string {
  // A URL resolves dots even when they are encoded.
  if (["", ".", ".."].includes(id)) throw new Error(`"${id}" is not an id`);
  return encodeURIComponent(id);
}
