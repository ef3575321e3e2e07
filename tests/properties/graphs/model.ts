/** The rules of one sequential call, as a recursive walk over plain data. */
import {
  type Event,
  type Inputs,
  listInputs,
  runLabel,
  suppressedLabel,
  wiringLabel,
} from "./labels.ts";
import {
  after,
  entering,
  type Filled,
  type Filling,
  frozen,
  lookUp,
  type Names,
  type Place,
  type Site,
  visibleAt,
  Wiring,
} from "./sharing.ts";
import {
  acceptedNames,
  type Call,
  catches,
  type EggParameter,
  type Graph,
  isLending,
  isStrict,
  isYielding,
  type Override,
  type Provider,
  type Root,
  takesKeys,
} from "./spec.ts";

export interface Prediction {
  readonly events: Event[];
  readonly outcome: string;
  /** The arounds that wrap the rest of the call, by their place among the runs. */
  readonly wrappers: readonly number[];
  /** How many events there are once the hatched function's `before` is open. */
  readonly guardedAt: number;
}

interface Run extends Filled {
  readonly ordinal: number;
  readonly label: string;
  readonly path: string[];
  isSpared?: boolean;
}

interface Lazy extends Place {
  readonly egg: EggParameter;
  readonly site: Site;
  run?: Run;
}

/** The errors so far, oldest first. */
class Failure {
  constructor(readonly errors: string[]) {}
}

function fail(error: string): never {
  throw new Failure([error]);
}

function labelAll(errors: readonly string[]): string {
  return errors.length > 1 ? suppressedLabel(errors) : errors[0];
}

function errorsOf(work: () => void): string[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof Failure) return error.errors;
    throw error;
  }
}

function namePath(path: readonly number[]): string[] {
  return ["root", ...path.map((index) => `p${index}`)];
}

function labelNames(names: Names): Inputs {
  return new Map([...names].map(([name, { value }]) => [name, value]));
}

function fromCaller(names: readonly string[], prefix: string): Names {
  return new Map(
    names.map((name) => [name, { value: prefix + name, isCallers: true }]),
  );
}

/** What the hatched function is given, and the keys that its providers see. */
function argumentsOf(root: Root, call: Call, id: string) {
  const isDropped = (given: string) =>
    isStrict(root) &&
    root.parameters.some((each, at) =>
      each.name === given && (each.role === "egg" ||
        // `context` has no parameters here, so each position lies beyond them.
        each.hasDefault && at < root.positions && root.options?.context)
    );
  const names = acceptedNames(root, call).filter((name) => !isDropped(name));
  const passed = fromCaller(names, `${id}/`);
  if (root.options?.context) {
    return { passed, keys: fromCaller(call.given, `${id}/context.`) };
  }
  const keys = new Map(passed);
  for (const { name } of root.parameters.slice(0, root.positions)) {
    keys.delete(name);
  }
  return { passed, keys };
}

/** `lateError` stands for a failure that comes after the body, as a stream's. */
export function predict(
  graph: Graph,
  call: Call,
  id: string,
  overrides: readonly Override[] = [],
  lateError?: string,
): Prediction {
  const { providers, root } = graph;
  const wiring = new Wiring(providers, [...overrides, ...call.scopes ?? []]);
  const { passed, keys } = argumentsOf(root, call, id);
  const events: Event[] = [];
  const begun: number[] = [];
  const opened: Run[] = [];
  const cache = new Set<Run>();
  const late: Lazy[] = [];
  const wrappers: number[] = [];
  let within: number[] = [];
  let attempts = 0;
  let guardedAt = 0;
  let hasSignal = false;

  function log(step: Event["step"], label: string, detail?: string): void {
    events.push({ step, label, detail, within });
  }

  function stopIfAborted(): void {
    const hasAborted = events.length >= (call.abortAt ?? Infinity);
    if (hasSignal && hasAborted) fail(`abort ${id}`);
  }

  function refuse(code: string, path: readonly number[]): never {
    stopIfAborted();
    fail(wiringLabel(code, namePath(path)));
  }

  function fill(list: Provider | Root, from: Site) {
    const isRoot = list === root;
    let site = entering(from, list);
    const inputs = new Map<string, string | undefined>();
    const fillings: Filling[] = [];
    if (list.options?.signal && !hasSignal) {
      log("signal", id);
      hasSignal = true;
    }
    for (const parameter of list.options?.before ?? []) {
      const guard = hatch(parameter, site);
      fillings.push({ parameter, site, place: guard });
      // A guard that gives a function is taken for one that was never called.
      if (guard.value === "lazy") {
        refuse("invalid", [...guard.from.path, guard.index]);
      }
    }
    if (isRoot) guardedAt = events.length;
    const atEntry = isRoot ? site.keys : visibleAt(site);
    for (const parameter of list.parameters) {
      const { name } = parameter;
      if (isRoot && passed.has(name)) {
        inputs.set(name, passed.get(name)!.value);
      } else if (parameter.role === "egg") {
        const here = frozen(site);
        const place = parameter.lazy
          ? defer(parameter, here)
          : hatch(parameter, site);
        fillings.push({ parameter, site: here, place });
        inputs.set(name, place.value);
        site = after(site, list, parameter, place);
      } else {
        const place = isRoot ? undefined : lookUp(site, list, parameter);
        if (!isRoot && !place && !parameter.hasDefault) {
          refuse("missing", site.path);
        }
        fillings.push({ parameter, site: frozen(site), place });
        const fallback = parameter.hasDefault ? "default" : undefined;
        inputs.set(name, place?.value ?? fallback);
      }
    }
    const atEnd = isRoot ? passed : visibleAt(site);
    const rest = list.host === "table" ? atEntry : atEnd;
    const all = list.hasRest
      ? new Map([...labelNames(rest), ...inputs])
      : inputs;
    return { inputs: all, fillings };
  }

  function hatch({ target, useCache, dispose }: EggParameter, site: Site): Run {
    const index = wiring.resolve(target, site.path);
    if (site.path.includes(index)) refuse("circular", []);
    const isPicky = site.isStrict || isStrict(providers[index]);
    const cached = [...cache].find((run) =>
      run.index === index && (!isPicky || wiring.fits(run, site))
    );
    const run = useCache && cached || open(index, site);
    if (useCache) cache.add(run);
    // Sparing what is open is a step, and an aborted call takes no more.
    if (run === cached && !dispose) stopIfAborted();
    run.isSpared ||= !dispose;
    return run;
  }

  function open(index: number, from: Site): Run {
    const { behaviour, parameters } = providers[index];
    const site = { ...from, path: [...from.path, index] };
    const path = namePath(site.path);
    const { inputs, fillings } = fill(providers[index], site);
    stopIfAborted();
    const label = runLabel(id, index, inputs);
    const fault = call.faults[index];
    const fails = fault === "open" ||
      fault === "openOnce" && !begun.includes(index);
    const ordinal = begun.push(index) - 1;
    log("begin", label, listInputs(inputs));
    useLazies(fillings, label);
    if (fails) fail(`open ${label}`);
    const waits = isYielding(behaviour) || isLending(behaviour);
    if (fault === "noYield" && waits) fail(wiringLabel("invalid", path));
    log("ready", label);
    let value: string | undefined = label;
    if (behaviour === "nothing") value = undefined;
    if (behaviour === "relay") value = inputs.get(parameters[0]?.name);
    const run = { index, ordinal, label, path, value, fillings, from };
    if (behaviour === "disposable" || waits) opened.push(run);
    if (isLending(behaviour) && !attempts) {
      wrappers.push(ordinal);
      within = [...within, ordinal];
    }
    return run;
  }

  function defer(egg: EggParameter, site: Site): Lazy {
    if (graph.isSync) refuse("async", [...site.path, egg.target]);
    return { value: "lazy", egg, site };
  }

  function useLazies(fillings: readonly Filling[], user: string): void {
    for (const { parameter, place } of fillings) {
      if (parameter.role !== "egg") continue;
      const lazy = place as Lazy;
      if (parameter.lazy === "late") late.push(lazy);
      if (parameter.lazy === "once") log("forced", user, force(lazy));
      if (parameter.lazy === "retry") {
        log("forced", user, attempt(lazy));
        log("forced", user, attempt(lazy));
      }
      if (parameter.lazy === "race") {
        const shared = attempt(lazy);
        log("forced", user, shared);
        log("forced", user, shared);
      }
    }
  }

  function attempt(lazy: Lazy): string {
    let value = "";
    const errors = errorsOf(() => value = force(lazy));
    return errors.length ? `threw ${labelAll(errors)}` : value;
  }

  function force(lazy: Lazy): string {
    const known = {
      opened: opened.length,
      late: late.length,
      cache: new Set(cache),
    };
    const site = frozen(lazy.site);
    attempts++;
    const errors = errorsOf(() => lazy.run ??= hatch(lazy.egg, site));
    attempts--;
    if (!errors.length) return `${lazy.run!.value}`;
    late.splice(known.late);
    for (const run of cache) if (!known.cache.has(run)) cache.delete(run);
    throw new Failure(closeAll(opened.splice(known.opened), errors));
  }

  function closeAll(runs: Run[], errors: string[]): string[] {
    return runs.reduceRight((errors, run) => close(run, errors), errors);
  }

  /** Returns the errors that there are afterwards. */
  function close(run: Run, errors: string[]): string[] {
    const { index, label, path } = run;
    const { behaviour, isAsync } = providers[index];
    if (behaviour === "disposable" && run.isSpared) return errors;
    const fault = call.faults[index];
    const seen = catches(behaviour) ? labelAll(errors) : undefined;
    within = within.filter((ordinal) => ordinal !== run.ordinal);
    log("close", label, seen);
    if (fault === "hang" && isAsync) {
      return [...errors, wiringLabel("timeout", path)];
    }
    log("closed", label);
    if (fault === "close") return [...errors, `close ${label}`];
    if (fault === "wrap" && seen) return [`wrap ${seen}`];
    if (fault !== "twice") return errors;
    const invalid = wiringLabel("invalid", path);
    if (isLending(behaviour)) {
      // The first failure is the cause of the second call's error.
      return behaviour === "lendAndSwallow" || !seen ? [invalid] : errors;
    }
    const goesOn = behaviour === "bare" || behaviour === "swallow" ||
      isYielding(behaviour) && !errors.length;
    return goesOn ? [...errors, invalid] : errors;
  }

  let result = "";
  if (root.options?.context) log("context", id);
  const failures = errorsOf(() => {
    const { inputs, fillings } = fill(root, {
      path: [],
      isStrict: false,
      names: passed,
      keys,
      isOpen: () => takesKeys(root) || Boolean(root.options?.context),
      view: {},
      latest: new Map(),
    });
    stopIfAborted();
    useLazies(fillings, id);
    if (root.isAsync) {
      for (const lazy of late.splice(0)) log("forced", id, attempt(lazy));
    }
    result = listInputs(inputs);
    log("body", id, result);
    if (call.body === "throw") fail(`body ${id}`);
    if (call.body === "throwUndefined") fail("undefined");
    stopIfAborted();
    if (lateError) fail(lateError);
  });
  const errors = closeAll(opened, failures);
  return {
    events,
    wrappers,
    guardedAt,
    outcome: errors.length ? `threw ${labelAll(errors)}` : `returned ${result}`,
  };
}
