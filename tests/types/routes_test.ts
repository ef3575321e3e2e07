// These functions are never run: the type check is their test.
// deno-lint-ignore-file require-await
import { assertType, type IsExact } from "@std/testing/types";
import {
  Egg,
  type Forms,
  hatchEggs,
  type Hatcher,
  type HatchOptions,
} from "@egg/egg";

interface User {
  name: string;
}
const getUser = ({ request }: { request: Request }): User => ({
  name: request.url,
});
const getSignal = ({ request }: { request: Request }) => request.signal;
const getPage = ({ skip = 0 }) => skip;
const getTenant = ({ tenantId }: { tenantId: string }) => tenantId;
const context = (request: Request, _info: { port: number }) => ({ request });

type Route<R> = (request: Request, info: { port: number }) => R;

export function functions() {
  const route = hatchEggs.with({ context, signal: getSignal });
  const _all = route((request, info, user = Egg(getUser)) => {
    return [request, info.port, user] as const;
  });
  assertType<
    IsExact<typeof _all, Route<Promise<readonly [Request, number, User]>>>
  >(true);
  const _second = route((request, user = Egg(getUser)) => ({ request, user }));
  assertType<
    IsExact<typeof _second, Route<Promise<{ request: Request; user: User }>>>
  >(true);
  const _first = route(async (user = Egg(getUser)) => user);
  assertType<IsExact<typeof _first, Route<Promise<User>>>>(true);
  const _keyed = route((request, { user = Egg(getUser) } = {}) => ({
    request,
    user,
  }));
  assertType<IsExact<typeof _keyed, typeof _second>>(true);
  const _annotated = route((request, user: User = Egg(getUser)) => ({
    request,
    user,
  }));
  assertType<IsExact<typeof _annotated, typeof _second>>(true);
  const _port = route((_request, { port }, skip = Egg(getPage)) => port + skip);
  assertType<IsExact<typeof _port, Route<Promise<number>>>>(true);
  const _none = route(() => 1);
  assertType<IsExact<typeof _none, Route<Promise<number>>>>(true);
  const _rows = route(function* (request) {
    yield request;
  });
  assertType<
    IsExact<typeof _rows, Route<AsyncGenerator<Request, void, unknown>>>
  >(true);

  // @ts-expect-error: the first argument is a request
  route((request: string) => request);
  // @ts-expect-error: there is no third argument
  route((_request: Request, _info: unknown, more: string) => more);
  // @ts-expect-error: not a function
  route(class {});
  // @ts-expect-error: no mock is taken
  _all(new Request(""), { port: 1 }, { name: "Ada" });
}

export function looseParameterLists() {
  const optional = hatchEggs.with({
    context: (id: string, page?: number) => ({ id, page }),
  })((_id, page, user = Egg(getUser)) => ({ page, user }));
  const _page = optional("a");
  assertType<
    IsExact<typeof _page, Promise<{ page: number | undefined; user: User }>>
  >(true);
  const _open = hatchEggs.with({
    context: (...words: string[]) => ({ words }),
  })((first, second, skip = Egg(getPage)) => [first, second, skip] as const);
  assertType<
    IsExact<
      typeof _open,
      (...words: string[]) => Promise<readonly [string, string, number]>
    >
  >(true);
  const _empty = hatchEggs.with({ context: () => ({}) })((n = Egg(getPage)) =>
    n
  );
  assertType<IsExact<typeof _empty, () => Promise<number>>>(true);
}

export function tables() {
  const route = hatchEggs.with({ context });
  const _me = route(
    { user: getUser, page: getPage },
    ({ request, user, page }) => [request, user, page] as const,
  );
  assertType<
    IsExact<typeof _me, Route<Promise<readonly [Request, User, number]>>>
  >(true);
  route({ tenantId: () => "acme", tenant: getTenant }, ({ tenant }) => tenant);
  route({ user: (user = Egg(getUser)) => user }, ({ user }) => user.name);
  route({ user: getUser }, (keys: { request: Request; user: User }) => keys);

  // @ts-expect-error: a provider needs tenantId
  route({ tenant: getTenant }, () => {});
  // @ts-expect-error: a provider needs another type
  route({ url: ({ request }: { request: string }) => request }, () => {});
  // @ts-expect-error: the function needs tenantId
  route({ user: getUser }, (keys: { tenantId: string }) => keys);
  // @ts-expect-error: not a key
  route({ user: getUser }, ({ info }) => info);
}

export function chains() {
  const route = hatchEggs.with({ context });
  const admin = route.with({ before: [getUser, getPage, new Egg(getUser)] })
    .with({ concurrent: true }).with({
      before: [(user = Egg(getUser)) => user],
    });
  const _kept = admin((request) => request.url);
  assertType<IsExact<typeof _kept, Route<Promise<string>>>>(true);
  const _replaced = route.with({ context: (id: number) => ({ id }) })((id) =>
    id
  );
  assertType<IsExact<typeof _replaced, (id: number) => Promise<number>>>(true);
  hatchEggs.with({
    context: (request: Request) => ({ request }),
    before: [getUser],
  });

  route.with({
    signal: (signal = Egg(getSignal)) => signal,
    context: (request: Request, port = 80) => ({ request, port }),
  })({}, ({ port }) => port.toFixed());

  // @ts-expect-error: an inline guard needs tenantId
  route.with({
    before: [
      ({ tenantId }: { tenantId: string }, user = Egg(getUser)) =>
        tenantId + user.name,
    ],
  });
  // @ts-expect-error: a guard needs tenantId
  route.with({ before: [getUser, getTenant] });
  // @ts-expect-error: in the same options
  hatchEggs.with({ context, before: [getTenant] });
  // @ts-expect-error: in earlier options
  hatchEggs.with({ before: [getTenant] }).with({ context });
  // @ts-expect-error: the signal needs request
  hatchEggs.with({ context: (id: number) => ({ id }), signal: getSignal });
  // @ts-expect-error: not a signal
  route.with({ signal: getUser });
  // @ts-expect-error: not a provider
  route.with({ before: ["admin"] });
  // @ts-expect-error: not a list
  route.with({ before: getUser });
  // @ts-expect-error: not an object
  hatchEggs.with({ context: (id: number) => id });
  // @ts-expect-error: not a tracer
  hatchEggs.with({ tracer: console });
  // @ts-expect-error: unknown option
  hatchEggs.with({ context, guards: [getUser] });
}

export function guardsWithoutContext() {
  const list = hatchEggs.with({ before: [getTenant] })(
    { page: getPage },
    ({ tenantId }) => tenantId,
  );
  list({ tenantId: "acme" });
  // @ts-expect-error: the guard needs tenantId
  list({});
}

export function strictness() {
  const strict = hatchEggs.with({ strict: true }).with({ concurrent: true });
  const report = strict({ tenant: getTenant }, ({ tenant }) => tenant);
  report({ tenantId: "acme", other: 1 });
  strict({ page: getPage }, () => {})();
  // @ts-expect-error: the mock would be dropped
  report({ tenantId: "acme", tenant: "fake" });

  // What a strict table refuses is free for a dependant to use.
  hatchEggs({ tenant: getPage, report }, () => {})({ tenantId: "acme" });

  // Types cannot tell an egg from another default, so both can be passed.
  const _paged = strict((size = 10, skip = Egg(getPage)) => size + skip)(20);
  assertType<IsExact<typeof _paged, Promise<number>>>(true);
}

export function genericHelpers<R>(handle: (user: User) => Promise<R>) {
  const route = hatchEggs.with({ context });
  const handlers: Route<Promise<unknown>>[] = [
    route(async (user = Egg(getUser)) => [await handle(user)]),
    route({ user: getUser }, async ({ user }) => [await handle(user)]),
  ];
  return handlers;
}

export function syncOptions() {
  const route = hatchEggs.sync.with({ context, signal: getSignal })
    .with({ strict: true, before: [getUser] });
  const _name = route((_request, user = Egg(getUser)) => user.name);
  assertType<IsExact<typeof _name, Route<string>>>(true);
  const _user = route({ user: getUser }, ({ user }) => user);
  assertType<IsExact<typeof _user, Route<User>>>(true);

  // @ts-expect-error: not sync
  route(async () => {});
  // @ts-expect-error: it would wait
  hatchEggs.sync.with({ concurrent: true });
  // @ts-expect-error: it would wait
  route.with({ strict: true, cleanupTimeout: 1 });
  // @ts-expect-error: it would wait
  route.with({ holdStreams: true });
}

export function annotations(options: HatchOptions) {
  const hatch = hatchEggs.with(options);
  const _plain = hatch((id: string, skip = Egg(getPage)) => id + skip)("a", 1);
  assertType<IsExact<typeof _plain, Promise<string>>>(true);
  hatch({ page: getPage }, ({ page }) => page)({ page: 1 });
  const _kept = hatchEggs.with({ context }).with(options)(() => 1);
  assertType<IsExact<typeof _kept, Route<Promise<number>>>>(true);

  const checked = { context, strict: true } satisfies HatchOptions;
  const _checked = hatchEggs.with(checked)((request) => request.url);
  assertType<IsExact<typeof _checked, Route<Promise<string>>>>(true);

  const _hatchers: Hatcher[] = [
    hatchEggs,
    hatch,
    hatchEggs.with({ strict: true }),
    hatchEggs.with({ before: [getPage] }),
  ];
  const _forms: [Forms, Forms<true>] = [hatchEggs, hatchEggs.sync];
}

export function results() {
  const _throws = hatchEggs(() => {
    throw new Error("always");
  });
  assertType<IsExact<typeof _throws, () => Promise<never>>>(true);
  const parsed = hatchEggs(() => JSON.parse("1"))();
  // @ts-expect-error: a promise, though of any
  parsed.toFixed();
  const withThis = hatchEggs(function (this: User) {
    return this.name;
  });
  withThis.call({ name: "Ada" });
  // @ts-expect-error: it needs its this
  withThis();
}

export function decorators() {
  const admin = hatchEggs.with({ context, before: [getUser] });
  class Routes {
    @admin
    async me(_request: Request, user = Egg(getUser)) {
      return user;
    }
  }
  // @ts-expect-error: a class is a provider, and cannot be hatched
  @hatchEggs
  class Plain {}
  // @ts-expect-error: nor with options
  @admin
  class Guarded {}
  // @ts-expect-error: nor as sync
  @hatchEggs.sync
  class Sync {}
  return [Routes, Plain, Guarded, Sync];
}
