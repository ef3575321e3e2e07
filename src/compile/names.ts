import { isInDoubt, type Parameter, type Sights } from "../discover/mod.ts";
import type { Caller } from "./caller.ts";
import type { Input } from "./frame.ts";
import type { Node } from "./node.ts";

/** The value that a name leads to. */
export interface Found {
  readonly index: number;
  /** The node that gives it, unless the caller does. */
  readonly source?: Node | undefined;
  /** It is the same for two lookups if they come from the same place. */
  readonly place: unknown;
}

/** Who is looking, which decides what can be seen. */
export type Seeker = Pick<Node, "isStrict" | "hiddenKeys" | "parent">;

/** The names of one call: the caller's arguments and the eggs hatched so far. */
export class Names {
  readonly #caller: Caller;
  readonly #isOnPath: (egg: Input) => boolean;
  /** The latest egg of each name, in any branch. */
  readonly #eggs = new Map<string, Input>();
  /** The dependants' eggs by name, nearest last. See `#onPath`. */
  readonly #stacks = new Map<string, Input[]>();
  /** The eggs whose names are not sure, by the name that each may have had. */
  readonly #unsure = new Map<string, Input[]>();

  constructor(caller: Caller, path: ReadonlyMap<object, Node>) {
    this.#caller = caller;
    this.#isOnPath = ({ owner }) => path.get(owner.egg.provider) === owner;
  }

  add(egg: Input): void {
    const { name, formerName, key } = egg.parameter;
    if (egg.owner.isStrict && key === undefined) return;
    if (name !== undefined) {
      this.#eggs.set(name, egg);
      this.#onPath(name).push(egg);
    }
    if (formerName !== undefined) addTo(this.#unsure, formerName, egg);
  }

  /** The value for a parameter, or else whether its default will do. */
  resolve(seeker: Seeker, parameter: Parameter): Found | "default" | "missing" {
    const { name, formerName, key, isOptional } = parameter;
    const fallback = isOptional ? "default" : "missing";
    if (seeker.isStrict) {
      if (key === undefined) return fallback;
      const mayBeAnEgg = this.#unsure.get(key)?.some(this.#isVisibleKey);
      if (mayBeAnEgg) return "missing";
      return this.find(seeker, key, isOptional) ?? fallback;
    }

    if (this.has(seeker, formerName)) return "missing";
    const canDoWithout = isOptional &&
      !isInDoubt(parameter, this.sightsOf(seeker));
    const found = name === undefined
      ? undefined
      : this.find(seeker, name, canDoWithout);
    return found ?? (canDoWithout ? "default" : "missing");
  }

  /** The nearest dependant's egg wins, then the caller, then the latest egg. */
  find(seeker: Seeker, name: string, mayBeAbsent = false): Found | undefined {
    const nearest = this.#onPath(name)
      .findLast(({ key }) => !seeker.isStrict || key !== undefined);
    if (nearest) return foundIn(nearest);
    if (seeker.isStrict) {
      const isHidden = seeker.hiddenKeys.has(name);
      return isHidden ? undefined : this.#caller.findKey(name, mayBeAbsent);
    }
    const latest = this.#eggs.get(name);
    return this.#caller.findPosition(name) ??
      this.#caller.findKey(name, mayBeAbsent && !latest) ??
      (latest && foundIn(latest));
  }

  has(seeker: Seeker, name: string | undefined): boolean {
    return name !== undefined && this.find(seeker, name) !== undefined;
  }

  /** Whether a value by name would take the place of the parameter's default. */
  wouldFill(seeker: Seeker, parameter: Parameter): boolean {
    if (seeker.isStrict) return this.has(seeker, parameter.key);
    const named = parameter.binding!.keys ?? [parameter];
    return named.some(({ name }) => this.has(seeker, name)) ||
      isInDoubt(parameter, this.sightsOf(seeker));
  }

  /** The names that a rest key takes, besides the caller's keys. */
  namesForRest({ isStrict }: Seeker): Set<string> {
    const positions = isStrict ? [] : this.#caller.positionNames();
    return new Set([...positions, ...this.#eggs.keys()]);
  }

  /** The first names that have a value. A caller may send any number of keys. */
  list(seeker: Seeker, limit: number): string[] {
    const positions = this.#caller.positionNames();
    const keys = this.#caller.listKeys();
    const found: string[] = [];
    for (const name of new Set([...positions, ...keys, ...this.#eggs.keys()])) {
      if (this.has(seeker, name) && found.push(name) === limit) break;
    }
    return found;
  }

  wasGivenAsUndefined(name: string): boolean {
    return this.#caller.listKeys().includes(name) &&
      this.#caller.findKey(name, false) === undefined;
  }

  sightsOf(seeker: Seeker): Sights {
    return {
      dependants: () => seeker.parent!.lineage().map(({ recipe }) => recipe),
      hasAnyName: () => this.list(seeker, 1).length > 0,
      hasArgumentOnceCalled: (name) => this.#caller.hasPositionOnceCalled(name),
      hasEggOnceCalled: (name, where) =>
        where === "anywhere"
          ? this.#unsure.has(name)
          : this.#unsure.get(name)?.findLast(this.#isOnPath) !== undefined,
    };
  }

  /** The dependants' eggs of a name. Those of finished providers are dropped here. */
  #onPath(name: string): Input[] {
    const eggs = this.#stacks.get(name) ?? [];
    while (eggs.length > 0 && !this.#isOnPath(eggs.at(-1)!)) eggs.pop();
    if (this.#eggs.has(name)) this.#stacks.set(name, eggs);
    return eggs;
  }

  readonly #isVisibleKey = (egg: Input): boolean =>
    egg.key !== undefined && this.#isOnPath(egg);
}

function foundIn({ index, source }: Input): Found {
  return { index, source, place: source };
}

function addTo(eggs: Map<string, Input[]>, name: string, egg: Input): void {
  const others = eggs.get(name);
  if (others) others.push(egg);
  else eggs.set(name, [egg]);
}
