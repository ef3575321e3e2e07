interface Runtime {
  readonly Deno?: unknown;
  readonly Bun?: unknown;
  readonly process?: { readonly versions?: { readonly undici?: string } };
}

/**
 * Whether `fetch` has decoded this body. It leaves `content-encoding` in place
 * either way, and each runtime decodes a different set.
 */
export function isDecoded(response: Response): boolean {
  const encoding = response.headers.get("content-encoding");
  // Only a fetched response has a URL. workerd, known by `cf`, encodes it
  // again.
  if (!encoding || !response.url || "cf" in response) return false;
  const { Deno, Bun, process } = globalThis as Runtime;
  if (Deno) {
    // It depends on the request's headers too, so only Deno's own note can
    // tell.
    const fields = response as unknown as Record<symbol, unknown>;
    return Object.getOwnPropertySymbols(response)
      .some((key) => Object(fields[key]).bodyDecoded);
  }
  const hasZstd = Bun || parseInt(process?.versions?.undici ?? "") > 6;
  const codings = Bun ? [encoding] : encoding.split(",");
  return codings.every((coding) =>
    /^ *((x-)?gzip|deflate|br) *$/i.test(coding) ||
    hasZstd && /^ *zstd *$/i.test(coding)
  );
}
