/** The model's rules for names, and for which runs a strict egg may share. */
import {
  type EggParameter,
  eggsOf,
  isKey,
  isStrict,
  type Override,
  type Parameter,
  type ParameterList,
  type Provider,
} from "./spec.ts";

/** Where a value comes from. Two places are the same only by identity. */
export interface Place {
  readonly value: string | undefined;
  readonly isCallers?: boolean;
}

export type Names = ReadonlyMap<string, Place>;

/** All that an egg or a name can see from where it is written. */
export interface Site {
  readonly path: readonly number[];
  readonly isStrict: boolean;
  /** The caller's arguments and the dependants' eggs, the nearest winning. */
  readonly names: Names;
  /** The same, without what came by position. */
  readonly keys: Names;
  /** Whether the caller has a say in a key, though it may not have sent it. */
  isOpen(key: string): boolean;
  /** It is another object after each keyed egg, and in each strict function. */
  readonly view: object;
  /** The latest egg of each name, in any branch. */
  readonly latest: Map<string, Place>;
}

/** What one parameter was filled from. */
export interface Filling {
  readonly parameter: Parameter;
  /** As it was then. */
  readonly site: Site;
  readonly place: Place | undefined;
}

interface Taken {
  readonly name: string;
  readonly isByKey: boolean;
}

export interface Filled extends Place {
  readonly index: number;
  readonly fillings: readonly Filling[];
  /** Where its egg is written. */
  readonly from: Site;
}

/** A copy that later eggs do not show in, and whose own eggs show nowhere else. */
export function frozen(site: Site): Site {
  return { ...site, latest: new Map(site.latest) };
}

export function visibleAt(site: Site): Names {
  return site.isStrict ? site.keys : new Map([...site.latest, ...site.names]);
}

export function lookUp(
  site: Site,
  list: ParameterList,
  parameter: Parameter,
): Place | undefined {
  if (site.isStrict && !isKey(list, parameter)) return undefined;
  return visibleAt(site).get(parameter.name);
}

/** A key that the caller left out is a place too, so that sending it changes no sharing. */
function placeOf(site: Site, name: string, isByKey: boolean): unknown {
  if (site.isStrict && !isByKey) return "nowhere";
  const place = visibleAt(site).get(name);
  return place ?? (site.isOpen(name) ? "left out" : "nowhere");
}

/** A strict function hides the caller's keys that its eggs are named after. */
export function entering(site: Site, list: ParameterList): Site {
  if (!isStrict(list)) return site;
  const keys = new Map(site.keys);
  const hidden = eggsOf(list).filter((egg) => isKey(list, egg)).map((
    { name },
  ) => name);
  for (const key of hidden) if (keys.get(key)?.isCallers) keys.delete(key);
  const isOpen = (key: string) => !hidden.includes(key) && site.isOpen(key);
  return { ...site, keys, isOpen, view: {}, isStrict: true };
}

/** Gives an egg its name, and returns the site of the next parameter. */
export function after(
  site: Site,
  list: ParameterList,
  egg: EggParameter,
  place: Place,
): Site {
  if (!list.parameters.includes(egg)) return site;
  if (!site.isStrict || isKey(list, egg)) site.latest.set(egg.name, place);
  const names = new Map(site.names).set(egg.name, place);
  if (!isKey(list, egg)) return { ...site, names };
  const keys = new Map(site.keys).set(egg.name, place);
  return { ...site, names, keys, view: {} };
}

export class Wiring {
  constructor(
    readonly providers: readonly Provider[],
    readonly overrides: readonly Override[],
  ) {}

  /** A replacement that asks for the provider it replaces gets the original. */
  resolve(target: number, path: readonly number[]): number {
    const [, replacement = target] =
      this.overrides.findLast(([original]) => original === target) ?? [];
    return path.includes(replacement) ? target : replacement;
  }

  /** May a strict egg that is written at `from` have this run's value? */
  fits(run: Filled, from: Site): boolean {
    const takers = this.#takersOfEveryName(run);
    if (!takers.length) return this.#findsTheSame(run, from);
    return run.from.view === from.view && takers.every((site) => site.isStrict);
  }

  /** Where the run, or an egg of it, has a rest key or a lazy egg of unknown needs. */
  #takersOfEveryName({ index, from, fillings }: Filled): Site[] {
    const list = this.providers[index];
    const below = fillings.flatMap(({ parameter, site, place }) => {
      if (parameter.role === "name") return [];
      if (!parameter.lazy) return this.#takersOfEveryName(place as Filled);
      return this.#wouldTake(parameter, frozen(site)) ? [] : [site];
    });
    return list.hasRest ? [entering(from, list), ...below] : below;
  }

  #findsTheSame(run: Filled, from: Site): boolean {
    const list = this.providers[run.index];
    let site = entering(frozen(from), list);
    for (const { parameter, place, site: old } of run.fillings) {
      const isSame = ({ name, isByKey }: Taken) =>
        placeOf(site, name, isByKey) === placeOf(old, name, isByKey);
      if (parameter.role === "name") {
        const isByKey = isKey(list, parameter);
        if (!isSame({ name: parameter.name, isByKey })) return false;
        continue;
      }
      const fits = parameter.lazy
        ? this.#wouldTake(parameter, frozen(old))!.every(isSame)
        : this.#findsTheSame(place as Filled, site);
      if (!fits) return false;
      site = after(site, list, parameter, place!);
    }
    return true;
  }

  /**
   * The names that an egg would take from outside it. They are not known if it
   * has a rest key, an egg that takes a call to find, or a fault of wiring.
   */
  #wouldTake(egg: EggParameter, from: Site): Taken[] | undefined {
    const index = this.resolve(egg.target, from.path);
    const list = this.providers[index];
    if (from.path.includes(index) || list.hasRest) return undefined;
    let site = entering({ ...from, path: [...from.path, index] }, list);
    const taken: Taken[] = [];
    for (const each of [...list.options?.before ?? [], ...list.parameters]) {
      const { name } = each;
      const isByKey = isKey(list, each);
      let more: Taken[] | undefined = [{ name, isByKey }];
      if (each.role === "egg") {
        more = each.subject === "variable"
          ? this.#wouldTake(each, site)
          : undefined;
      } else if (
        !each.hasDefault && placeOf(site, name, isByKey) === "nowhere"
      ) {
        more = undefined;
      }
      if (!more) return undefined;
      taken.push(
        ...more.filter(({ name, isByKey }) =>
          placeOf(site, name, isByKey) === placeOf(from, name, isByKey)
        ),
      );
      if (each.role === "egg") site = after(site, list, each, { value: "" });
    }
    return taken;
  }
}
