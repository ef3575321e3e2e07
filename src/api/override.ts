/**
 * `Egg.override`: for the whole process, or for the calls in an async context.
 */
import { NO_OVERRIDES, type Overrides } from "../compile/mod.ts";
import { type Declaration, declare } from "../discover/mod.ts";
import { fault } from "../errors.ts";
import { DISPOSE } from "../values.ts";

type Override = readonly [original: object, replacement: Declaration];

/** The overrides of one async context, oldest first. */
export interface Scope {
  readonly own: readonly Override[];
  /** These merged with the process-wide ones, cached for each set of those. */
  readonly merged: WeakMap<Overrides, Overrides>;
}

interface Storage {
  getStore(): Scope | undefined;
  run<T>(scope: Scope | undefined, work: () => T): T;
}

/** Those of the whole process, oldest first. */
const active = new Set<Override>();
let processWide = NO_OVERRIDES;
/**
 * There is none until the first scope, so that no other program pays for it.
 */
let storage: Storage | undefined;

export function override(
  original: unknown,
  replacement: unknown,
  ...work: unknown[]
): unknown {
  const added: Override = [declare(original).provider, declare(replacement)];
  return work.length > 0 ? runInScope(added, work[0]) : addToProcess(added);
}

function addToProcess(added: Override): Disposable {
  function update(): void {
    processWide = active.size === 0
      ? NO_OVERRIDES
      : { replacements: new Map(active), scoped: NO_OVERRIDES.scoped };
  }
  active.add(added);
  update();
  return {
    [DISPOSE](): void {
      if (active.delete(added)) update();
    },
  };
}

function runInScope(added: Override, work: unknown): unknown {
  if (typeof work !== "function") {
    throw fault(
      "invalid",
      "Cannot override: the third argument has to be a function.",
    );
  }
  storage ??= createStorage();
  const own = [...currentScope()?.own ?? [], added];
  return storage.run({ own, merged: new WeakMap() }, work as () => unknown);
}

interface Host {
  process?: {
    getBuiltinModule?(id: string): { AsyncLocalStorage: new () => Storage };
  };
}

function createStorage(): Storage {
  const { process } = globalThis as unknown as Host;
  const hooks = process?.getBuiltinModule?.("node:async_hooks");
  if (hooks) return new hooks.AsyncLocalStorage();
  throw fault(
    "invalid",
    "Cannot override for one function: there is no AsyncLocalStorage in process.getBuiltinModule. Write using _ = Egg.override(provider, replacement).",
  );
}

export function currentScope(): Scope | undefined {
  return storage?.getStore();
}

export function outsideScopes<T>(work: () => T): T {
  return currentScope() ? storage!.run(undefined, work) : work();
}

export function overridesIn(scope: Scope | undefined): Overrides {
  if (scope === undefined) return processWide;
  let merged = scope.merged.get(processWide);
  if (!merged) {
    merged = {
      replacements: new Map([...processWide.replacements, ...scope.own]),
      scoped: new Set(scope.own.map(([original]) => original)),
    };
    scope.merged.set(processWide, merged);
  }
  return merged;
}
