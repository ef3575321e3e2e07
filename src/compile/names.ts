/** The rules for which value a provider's parameter gets by its name. */
import {
  mayBeRenamed,
  type Parameter,
  type VisibleNames,
} from "../discover/mod.ts";
import { listIn } from "../list.ts";
import type { ArgumentReader } from "./arguments.ts";
import type { Input, Origin } from "./frame.ts";
import type { Node } from "./node.ts";

/** The value that a name leads to. */
interface Found {
  readonly index: number;
  /** The node that gives it, unless the caller does. */
  readonly source?: Node | undefined;
  /** That node, or else whether the caller gave a key or a position. */
  readonly origin: Origin;
}

/** What comes of looking up a parameter. */
export type Lookup = Found | "default" | "missing";

/** The node that looks a name up. A strict one sees fewer. */
type Requester = Pick<Node, "isStrict" | "hiddenKeys" | "parent">;

export function originOf(lookup: Lookup): Origin {
  return typeof lookup === "string" ? lookup : lookup.origin;
}

/** The names of one call: the caller's arguments and the eggs so far. */
export class Names {
  readonly #arguments: ArgumentReader;
  /**
   * Whether the egg is a parameter of a function that is still being compiled.
   */
  readonly #isOnPath: (egg: Input) => boolean;
  /** The latest egg of each name, in any branch of the graph. */
  readonly #latest = new Map<string, Input>();
  /**
   * The eggs of each name, latest last. Read them through `#dependantsEggs`.
   */
  readonly #eggs = new Map<string, Input[]>();
  /** The eggs that a build may have renamed, by their former names. */
  readonly #renamed = new Map<string, Input[]>();

  constructor(reader: ArgumentReader, path: ReadonlyMap<object, Node>) {
    this.#arguments = reader;
    this.#isOnPath = ({ dependant }) =>
      path.get(dependant.egg.provider) === dependant;
  }

  add(egg: Input): void {
    const { name, formerName, key } = egg.parameter;
    if (egg.dependant.isStrict && key === undefined) return;
    if (name !== undefined) {
      this.#latest.set(name, egg);
      this.#dependantsEggs(name).push(egg);
    }
    if (formerName !== undefined) listIn(this.#renamed, formerName).push(egg);
  }

  /** The value for a parameter, or else whether its default will do. */
  resolve(requester: Requester, parameter: Parameter): Lookup {
    const { name, formerName, key, isOptional } = parameter;
    if (requester.isStrict) {
      const fallback = isOptional ? "default" : "missing";
      if (key === undefined) return fallback;
      const mayBeAnEgg = this.#renamed.get(key)
        ?.some((egg) => egg.key !== undefined && this.#isOnPath(egg));
      if (mayBeAnEgg) return "missing";
      return this.find(requester, key, isOptional) ?? fallback;
    }

    if (this.has(requester, formerName)) return "missing";
    const canDoWithout = isOptional &&
      !mayBeRenamed(parameter, this.visibleTo(requester));
    const found = name === undefined
      ? undefined
      : this.find(requester, name, canDoWithout);
    return found ?? (canDoWithout ? "default" : "missing");
  }

  /** The nearest dependant's egg wins, then the caller, then the latest egg. */
  find(
    { isStrict, hiddenKeys }: Requester,
    name: string,
    mayBeAbsent = false,
  ): Found | undefined {
    const nearest = this.#dependantsEggs(name).findLast(({ key }) =>
      !isStrict || key !== undefined
    );
    if (nearest) return foundIn(nearest);
    if (isStrict) {
      return hiddenKeys.has(name)
        ? undefined
        : this.#arguments.findKey(name, mayBeAbsent);
    }
    const latest = this.#latest.get(name);
    return this.#arguments.findPosition(name) ??
      this.#arguments.findKey(name, mayBeAbsent && !latest) ??
      (latest && foundIn(latest));
  }

  has(requester: Requester, name: string | undefined): boolean {
    return name !== undefined && this.find(requester, name) !== undefined;
  }

  /**
   * Whether a value by name would take the place of the parameter's default.
   */
  wouldFill(requester: Requester, parameter: Parameter): boolean {
    if (requester.isStrict) return this.has(requester, parameter.key);
    const named = parameter.binding!.keys ?? [parameter];
    return named.some(({ name }) => this.has(requester, name)) ||
      mayBeRenamed(parameter, this.visibleTo(requester));
  }

  /**
   * The names of the caller's positions, then these, then those of the eggs.
   */
  all(keys: string[] = []): Set<string> {
    const positions = this.#arguments.positions.flatMap((
      { name },
    ): string | string[] => name ?? []);
    return new Set([...positions, ...keys, ...this.#latest.keys()]);
  }

  /**
   * The first names that have a value. A caller may send any number of keys.
   */
  list(requester: Requester, limit: number): string[] {
    const found: string[] = [];
    for (const name of this.all(this.#arguments.listKeys())) {
      if (this.has(requester, name) && found.push(name) === limit) break;
    }
    return found;
  }

  wasGivenAsUndefined(name: string): boolean {
    return this.#arguments.listKeys().includes(name) &&
      !this.#arguments.findKey(name, false);
  }

  visibleTo(requester: Requester): VisibleNames {
    const reader = this.#arguments;
    return {
      dependants: () => requester.parent!.lineage().map(({ info }) => info),
      hasAnyName: () => this.list(requester, 1).length > 0,
      hasArgumentFormerly: (name) =>
        reader.positions.some(({ formerName, position }) =>
          formerName === name && reader.has(position)
        ),
      hasEggFormerly: (name, where) =>
        !!this.#renamed.get(name)?.some((egg) =>
          where === "anywhere" || this.#isOnPath(egg)
        ),
    };
  }

  /**
   * The dependants' eggs of a name. It drops those of providers that are done.
   */
  #dependantsEggs(name: string): Input[] {
    const eggs = listIn(this.#eggs, name);
    while (eggs.length > 0 && !this.#isOnPath(eggs.at(-1)!)) eggs.pop();
    return eggs;
  }
}

function foundIn({ index, source }: Input): Found {
  return { index, source, origin: source };
}
