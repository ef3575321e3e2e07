/** The rules of one sequential call, as a recursive walk over plain data. */
import {
  type Event,
  listInputs,
  runLabel,
  suppressedLabel,
  wiringLabel,
} from "./labels.ts";
import {
  acceptedNames,
  type Call,
  type EggParameter,
  type Graph,
  isYielding,
  type Override,
  type ParameterList,
} from "./spec.ts";

export interface Prediction {
  readonly events: Event[];
  readonly outcome: string;
}

type Names = Map<string, string | undefined>;

interface Run {
  readonly index: number;
  readonly label: string;
  readonly path: string[];
  value: string | undefined;
  isSpared: boolean;
}

class Failure {
  constructor(readonly label: string) {}
}

/** `lateError` stands for a failure that comes after the body, as a stream's. */
export function predict(
  { providers, root }: Graph,
  call: Call,
  id: string,
  overrides: readonly Override[] = [],
  lateError?: string,
): Prediction {
  const events: Event[] = [];
  const given: Names = new Map(
    acceptedNames(root, call).map((name) => [name, `${id}/${name}`]),
  );
  const cache = new Map<number, Run>();
  const opened: Run[] = [];
  const latest: Names = new Map();
  /** The eggs of each function on the path, the nearest first. */
  const scopes: Names[] = [given];
  const path: number[] = [];
  let errors: string[] = [];

  const pathNames = () => ["root", ...path.map((index) => `p${index}`)];
  const failure = () => errors.length > 1 ? suppressedLabel(errors) : errors[0];
  const context = (): Names =>
    new Map([latest, ...scopes.toReversed()].flatMap((names) => [...names]));

  function fill(list: ParameterList & { host: string }): Names {
    const isRoot = list === root;
    const atEntry = context();
    const inputs: Names = new Map();
    scopes.unshift(new Map());
    for (const parameter of list.parameters) {
      const { name } = parameter;
      if (isRoot && given.has(name)) {
        inputs.set(name, given.get(name));
      } else if (parameter.role === "egg") {
        const { value } = hatch(parameter);
        for (const names of [inputs, scopes[0], latest]) names.set(name, value);
      } else {
        const names = isRoot ? given : context();
        if (!isRoot && !names.has(name) && !parameter.hasDefault) {
          throw new Failure(wiringLabel("missing", pathNames()));
        }
        const fallback = parameter.hasDefault ? "default" : undefined;
        inputs.set(name, names.get(name) ?? fallback);
      }
    }
    const rest = isRoot || list.host === "table" ? atEntry : context();
    scopes.shift();
    return list.hasRest ? new Map([...rest, ...inputs]) : inputs;
  }

  function hatch({ target, useCache, dispose }: EggParameter): Run {
    const [, replacement = target] =
      overrides.findLast(([original]) => original === target) ?? [];
    const index = path.includes(replacement) ? target : replacement;
    if (path.includes(index)) throw new Failure(wiringLabel("circular", []));
    const run = useCache && cache.get(index) || open(index);
    if (useCache) cache.set(index, run);
    run.isSpared ||= !dispose;
    return run;
  }

  function open(index: number): Run {
    const { behaviour, parameters } = providers[index];
    path.push(index);
    const inputs = fill(providers[index]);
    const label = runLabel(id, index, inputs);
    const run: Run = {
      index,
      label,
      path: pathNames(),
      value: label,
      isSpared: false,
    };
    path.pop();
    events.push({ step: "begin", label, detail: listInputs(inputs) });
    if (call.faults[index] === "open") throw new Failure(`open ${label}`);
    if (call.faults[index] === "noYield" && isYielding(behaviour)) {
      throw new Failure(wiringLabel("invalid", run.path));
    }
    events.push({ step: "ready", label });
    if (behaviour === "nothing") run.value = undefined;
    if (behaviour === "relay") run.value = inputs.get(parameters[0]?.name);
    if (behaviour === "disposable" || isYielding(behaviour)) opened.push(run);
    return run;
  }

  function close({ index, label, path, isSpared }: Run): void {
    const { behaviour, isAsync } = providers[index];
    if (behaviour === "disposable" && isSpared) return;
    const fault = call.faults[index];
    const catches = behaviour === "rethrow" || behaviour === "swallow";
    const seen = catches ? failure() : undefined;
    events.push({ step: "close", label, detail: seen });
    if (fault === "hang" && isAsync) {
      errors.push(wiringLabel("timeout", path));
      return;
    }
    events.push({ step: "closed", label });
    const goesOn = behaviour === "bare" || behaviour === "swallow" ||
      isYielding(behaviour) && !errors.length;
    if (fault === "close") errors.push(`close ${label}`);
    if (fault === "wrap" && seen) errors = [`wrap ${seen}`];
    else if (fault === "twice" && goesOn) {
      errors.push(wiringLabel("invalid", path));
    }
  }

  let result = "";
  try {
    result = listInputs(fill(root));
    events.push({ step: "body", label: id, detail: result });
    if (call.body === "throw") errors.push(`body ${id}`);
    else if (call.body === "throwUndefined") errors.push("undefined");
    else if (lateError) errors.push(lateError);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    errors.push(error.label);
  }
  opened.toReversed().forEach(close);
  return {
    events,
    outcome: errors.length ? `threw ${failure()}` : `returned ${result}`,
  };
}
