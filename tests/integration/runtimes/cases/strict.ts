// Each way to write a guarded function. A stranger calls it and then the admin,
// and both try to replace the guard, by position and by key.
import { Egg, Egg as Depends, hatchEggs } from "@egg/egg";
import * as lib from "@egg/egg";
import { body, type Case } from "./case.ts";
import {
  ADMIN,
  type Caller,
  outcomeOf,
  requireAdmin,
  STRANGER,
} from "./guards.ts";
import { getPort } from "./providers.ts";

type Guarded = (...args: never[]) => unknown;

const strict = hatchEggs.with({ strict: true });
// A bundler undoes an import's alias, but not a variable's.
const { Egg: obtain } = { ...lib };

function challenge(fn: Guarded) {
  const call = (caller: Caller) => () =>
    Reflect.apply(fn, undefined, [
      { ...caller, self: caller },
      "mallory",
      "mallory",
      "mallory",
    ]);
  return async () => [
    await outcomeOf(call(STRANGER)),
    await outcomeOf(call(ADMIN)),
  ];
}

const forms: Record<string, () => Guarded> = {
  "a position": () =>
    strict(({ token: _ }: Caller, admin = Egg(requireAdmin)) => body(admin)),
  "a position of an async arrow": () =>
    strict(async ({ token: _ }: Caller, admin = Egg(requireAdmin)) =>
      body(await admin)
    ),
  "a position of an async function": () =>
    strict(async function ({ token: _ }: Caller, admin = Egg(requireAdmin)) {
      return body(await admin);
    }),
  "a position of a generator": () =>
    strict(function* ({ token: _ }: Caller, admin = Egg(requireAdmin)) {
      yield body(admin);
    }),
  "a position of an async generator": () =>
    strict(async function* ({ token: _ }: Caller, admin = Egg(requireAdmin)) {
      yield body(admin);
    }),
  "a position after a rest key": () =>
    strict(({ ..._all }: Caller, admin = Egg(requireAdmin)) => body(admin)),
  "a position after another egg": () =>
    strict((
      { token: _ }: Caller,
      port = Egg(getPort),
      admin = Egg(requireAdmin),
    ) => body(port === 80 && admin)),
  "a position that the body never reads": () =>
    strict(({ token: _ }: Caller, _admin = Egg(requireAdmin)) => body("ada")),
  "a position, under an alias": () =>
    strict(({ token: _ }: Caller, admin = Depends(requireAdmin)) =>
      body(admin)
    ),
  "a position, under an alias that looks like any function": () =>
    strict(({ token: _ }: Caller, admin = obtain(requireAdmin)) => body(admin)),
  "a position, through a namespace": () =>
    strict(({ token: _ }: Caller, admin = lib.Egg(requireAdmin)) =>
      body(admin)
    ),
  "a position whose provider is a closure": () =>
    strict(({ token }: Caller, admin = Egg(() => requireAdmin({ token }))) =>
      body(admin)
    ),
  "a position that takes the egg apart": () => {
    const getSession = (admin = Egg(requireAdmin)) => ({ admin });
    const read = ({ token: _ }: Caller, { admin } = Egg(getSession)) =>
      body(admin);
    return strict(read);
  },
  "a key": () => strict(({ admin = Egg(requireAdmin) }: Caller) => body(admin)),
  "a key of an async arrow": () =>
    strict(async ({ admin = Egg(requireAdmin) }: Caller) => body(await admin)),
  "a key of an async function": () =>
    strict(async function ({ admin = Egg(requireAdmin) }: Caller) {
      return body(await admin);
    }),
  "a key of an async method": () =>
    strict(
      {
        async find({ admin = Egg(requireAdmin) }: Caller) {
          return body(await admin);
        },
      }.find,
    ),
  "a key of an async generator": () =>
    strict(async function* ({ admin = Egg(requireAdmin) }: Caller) {
      yield body(admin);
    }),
  "a key of an optional object": () =>
    strict(({ admin = Egg(requireAdmin) }: Caller = {}) => body(admin)),
  "a key of an async arrow's optional object": () =>
    strict(async ({ admin = Egg(requireAdmin) }: Caller = {}) =>
      body(await admin)
    ),
  "a key beside a rest key": () =>
    strict(({ admin = Egg(requireAdmin), ...rest }: Caller) =>
      body(rest.token && admin)
    ),
  "a key beside an async arrow's rest key": () =>
    strict(async ({ admin = Egg(requireAdmin), ...rest }: Caller) =>
      body(await (rest.token && admin))
    ),
  "a key that the body never reads": () =>
    strict(({ admin: _ = Egg(requireAdmin) }: Caller) => body("ada")),
  "a key, under an alias that looks like any function": () =>
    strict(({ admin = obtain(requireAdmin) }: Caller) => body(admin)),
  "a key of a provider": () => {
    const getName = ({ admin = Egg(requireAdmin) }: Caller) => admin;
    return strict({ name: getName }, ({ name }) => body(name));
  },
  "a key of an async provider, under an alias": () => {
    const getName = async ({ admin = obtain(requireAdmin) }: Caller) =>
      await admin;
    return strict({ name: getName }, ({ name }) => body(name));
  },
  "a table": () =>
    strict({ admin: requireAdmin }, async ({ admin }) => body(await admin)),
  "a table that a trusting function joins": () => {
    const name = strict({ admin: requireAdmin }, ({ admin }) => admin);
    return hatchEggs({ name }, ({ name }) => body(name));
  },
  "a sync function": () =>
    hatchEggs.sync.with({ strict: true })((
      { admin = Egg(requireAdmin) }: Caller,
    ) => body(admin)),
  "a concurrent function": () =>
    strict.with({ concurrent: true })((
      { token: _ }: Caller,
      admin = Egg(requireAdmin),
    ) => body(admin)),
  "`before`": () =>
    strict.with({ before: [requireAdmin] })({}, () => body("ada")),
};

const guarded = ({ token: _ }: Caller, admin = Egg(requireAdmin)) =>
  body(admin);

/** Eggs could hide in these. */
const unsafeForms: Record<string, () => Guarded> = {
  "a bound function": () => strict(guarded.bind(null)),
  "an egg in a nested pattern": () =>
    strict(({ self: { admin = Egg(requireAdmin) } }: { self: Caller }) =>
      body(admin)
    ),
  "an egg in an array pattern": () =>
    strict(({ token: _ }: Caller, [admin = Egg(requireAdmin)]: string[]) =>
      body(admin)
    ),
  "an egg that is part of a default": () =>
    strict(({ admin = Egg(requireAdmin).trim() }: Caller) => body(admin)),
  "a proxy": () => strict(new Proxy(guarded, {})),
  "a function that forwards ...args": () =>
    strict((...args: [Caller]) => guarded(...args)),
};

export const cases: Case[] = [
  ...Object.keys(forms).map((form) => ({
    name: `guards ${form}`,
    prepare: () => challenge(forms[form]()),
    gives: ["forbidden", "ada"],
  })),
  ...Object.keys(unsafeForms).map((form) => ({
    name: `refuses ${form}`,
    prepare: () => challenge(unsafeForms[form]()),
    refuses: "invalid" as const,
  })),
];
