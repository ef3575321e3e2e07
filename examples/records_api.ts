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

/** Reads the names under a tenant's URL, a page at a time. */
export async function* readPages(url: string): AsyncGenerator<string[]> {
  for (let next: number | null = 0; next !== null;) {
    const response = await fetch(`${url}/${next}`);
    if (!response.ok) throw new Error(await response.text());
    const page: Page = await response.json();
    yield page.names;
    next = page.next;
  }
}
