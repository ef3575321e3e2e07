/** Looks up the caller's arguments by name, and gives each a number. */
import { type FunctionInfo, isTable, type Parameter } from "../discover/mod.ts";
import type { Graph } from "./graph.ts";
import type { ArgumentRead, Plan } from "./plan.ts";

/**
 * What the compiler may know about a call's arguments: names, and no values.
 */
export interface GivenArguments {
  has(position: number, key: string | undefined): boolean;
  keysAt(position: number): string[];
}

/** An argument that has been found. */
interface Argument {
  readonly index: number;
  readonly origin: "key" | "position";
}

/**
 * The positions of the objects whose keys a hatched function's providers see.
 */
export function keyedPositionsOf(root: FunctionInfo): number[] {
  // The keys of `context` follow the arguments, or replace them for a table.
  if (root.options?.context && !isTable(root)) return [root.arity];
  return root.patterns.map(({ position }) => position);
}

/** Notes each argument that it looks at, as the plan then depends on it. */
export class ArgumentReader {
  readonly reads = new Map<string, ArgumentRead>();
  /** The hatched function's parameters that are no keys. */
  readonly positions: readonly Parameter[];
  /** The plan that is being compiled. */
  plan!: Plan;

  readonly #keyedPositions: number[];
  readonly #given: GivenArguments;
  readonly #graph: Graph;

  constructor(root: FunctionInfo, given: GivenArguments, graph: Graph) {
    this.positions = root.parameters
      .filter(({ key, role }) => key === undefined && role !== "rest");
    this.#keyedPositions = keyedPositionsOf(root);
    this.#given = given;
    this.#graph = graph;
  }

  has(position: number, key?: string): boolean {
    return this.#read(position, key) !== undefined;
  }

  findPosition(name: string): Argument | undefined {
    const parameter = this.positions.find((each) => each.name === name);
    const index = parameter && this.#read(parameter.position);
    return index === undefined ? undefined : { index, origin: "position" };
  }

  findKey(name: string, mayBeAbsent: boolean): Argument | undefined {
    for (const position of this.#keyedPositions) {
      const isLast = position === this.#keyedPositions.at(-1);
      const index = this.#read(position, name, mayBeAbsent && isLast);
      if (index !== undefined) return { index, origin: "key" };
    }
    return undefined;
  }

  listKeys(): string[] {
    // The reads cannot say that a plan depends on all the keys.
    this.plan.isReusable = false;
    return this.#keyedPositions.flatMap((position) =>
      this.#given.keysAt(position)
    );
  }

  /**
   * The index of an argument, if it has a value. One that `mayBeAbsent` gets an
   * index either way, so that one plan serves calls with it and without.
   */
  #read(
    position: number,
    key?: string,
    mayBeAbsent = false,
  ): number | undefined {
    const id = `${position} ${mayBeAbsent} ${key === undefined} ${key}`;
    let read = this.reads.get(id);
    if (!read) {
      const wasGiven = mayBeAbsent ? undefined : this.#given.has(position, key);
      const index = wasGiven === false ? undefined : this.#graph.size++;
      read = { position, key, index, wasGiven };
      this.reads.set(id, read);
      this.plan.reads.push(read);
    }
    return read.index;
  }
}
