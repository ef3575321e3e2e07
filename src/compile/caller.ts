import { isTable, type Recipe } from "../discover/mod.ts";
import type { Graph } from "./graph.ts";
import type { Read } from "./plan.ts";

/** What compiling may know about a call's arguments: names, and no values. */
export interface Given {
  has(position: number, key: string | undefined): boolean;
  keysAt(position: number): string[];
}

/** Where a value comes from, if that is the caller. */
export interface Argument {
  readonly index: number;
  readonly place: "key" | "position";
}

/** The positions of the objects whose keys a hatched function's providers see. */
export function keyedPositionsOf(root: Recipe): number[] {
  // The keys of `context` follow the arguments, or replace them for a table.
  if (root.terms?.hasContext && !isTable(root)) return [root.arity];
  return root.patterns.map(({ position }) => position);
}

/** Looks up the caller's arguments, and notes each that it has looked at. */
export class Caller {
  readonly known = new Map<string, Read>();
  /** Those that the plan in the making has added. */
  reads: Read[] = [];
  /** Something depended on all the caller's keys, which `reads` cannot say. */
  wasListed = false;

  readonly #root: Recipe;
  readonly #given: Given;
  readonly #graph: Graph;

  constructor(root: Recipe, given: Given, graph: Graph) {
    this.#root = root;
    this.#given = given;
    this.#graph = graph;
  }

  /**
   * The index of an argument, if it has a value. Where `undefined` would do as
   * well, it is taken unseen, so that one plan serves with and without it.
   */
  read(
    position: number,
    key?: string,
    mayBeAbsent = false,
  ): number | undefined {
    const id = JSON.stringify([position, key, mayBeAbsent]);
    let read = this.known.get(id);
    if (!read) {
      const wasGiven = mayBeAbsent ? undefined : this.#given.has(position, key);
      read = { position, key, index: this.#graph.size++, wasGiven };
      this.known.set(id, read);
      this.reads.push(read);
    }
    return read.wasGiven === false ? undefined : read.index;
  }

  findPosition(name: string): Argument | undefined {
    const parameter = this.#positions().find((each) => each.name === name);
    const index = parameter && this.read(parameter.position);
    return index === undefined ? undefined : { index, place: "position" };
  }

  findKey(name: string, mayBeAbsent: boolean): Argument | undefined {
    const positions = keyedPositionsOf(this.#root);
    for (const position of positions) {
      const isLast = position === positions.at(-1);
      const index = this.read(position, name, mayBeAbsent && isLast);
      if (index !== undefined) return { index, place: "key" };
    }
    return undefined;
  }

  hasPositionOnceCalled(name: string): boolean {
    return this.#positions().some(({ formerName, position }) =>
      formerName === name && this.read(position) !== undefined
    );
  }

  positionNames(): string[] {
    return this.#positions()
      .map(({ name }) => name)
      .filter((name) => name !== undefined);
  }

  listKeys(): string[] {
    this.wasListed = true;
    return keyedPositionsOf(this.#root)
      .flatMap((position) => this.#given.keysAt(position));
  }

  #positions(): Recipe["parameters"] {
    return isTable(this.#root) ? [] : this.#root.parameters
      .filter(({ key, role }) => key === undefined && role !== "rest");
  }
}
