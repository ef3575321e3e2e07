// Each `@ts-expect-error` fails the suite's type check if its line compiles.
// deno-lint-ignore-file require-await
import { Egg, hatchEggs, type Provider } from "@egg/egg";

const getDb = async () => ({ query: () => ["row"] });

export function predicatesAsGuards<P extends Provider>(generic: P) {
  const getViewer = (): { isAdmin: boolean } | null => null;
  const route = hatchEggs.with({ context: (id: string) => ({ id }) });

  route.with({
    // @ts-expect-error: null would let an anonymous caller in
    before: [(viewer = Egg(getViewer)) => viewer && viewer.isAdmin],
  });
  route.with({
    // @ts-expect-error: so would undefined, from an async guard after a good one
    before: [getDb, async (viewer = Egg(getViewer)) => viewer?.isAdmin],
  });
  const isAdmin = new Egg((viewer = Egg(getViewer)) => viewer?.isAdmin);
  // @ts-expect-error: in a declaration, for a sync call
  hatchEggs.sync.with({ before: [isAdmin] });

  const others: Provider[] = [];
  route.with({ before: others });
  route.with({ before: [] }).with({ before: undefined });
  route.with({
    before: [
      getViewer,
      () => Math.random() < 1,
      () => {},
      (): unknown => null,
      (): string | number | boolean | null | object => null,
      () => JSON.parse("null"),
      (): never => {
        throw new Error();
      },
    ],
  });
  hatchEggs.with({ before: [generic] });
}
