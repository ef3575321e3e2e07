import { isTable, type Recipe } from "../discover/mod.ts";
import { Draft } from "./draft.ts";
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
  readonly reads = new Map<string, Read>();
  /** The plan that new reads belong to. */
  draft = new Draft();

  readonly #root: Recipe;
  readonly #given: Given;
  readonly #graph: Graph;

  constructor(root: Recipe, given: Given, graph: Graph) {
    this.#root = root;
    this.#given = given;
    this.#graph = graph;
  }

  has(position: number, key?: string): boolean {
    return this.#read(position, key) !== undefined;
  }

  findPosition(name: string): Argument | undefined {
    const parameter = this.#positions().find((each) => each.name === name);
    const index = parameter && this.#read(parameter.position);
    return index === undefined ? undefined : { index, place: "position" };
  }

  findKey(name: string, mayBeAbsent: boolean): Argument | undefined {
    const positions = keyedPositionsOf(this.#root);
    for (const position of positions) {
      const isLast = position === positions.at(-1);
      const index = this.#read(position, name, mayBeAbsent && isLast);
      if (index !== undefined) return { index, place: "key" };
    }
    return undefined;
  }

  hasPositionOnceCalled(name: string): boolean {
    return this.#positions().some(({ formerName, position }) =>
      formerName === name && this.has(position)
    );
  }

  positionNames(): string[] {
    return this.#positions()
      .map(({ name }) => name)
      .filter((name) => name !== undefined);
  }

  listKeys(): string[] {
    // No reads can say that a plan depends on all the keys.
    this.draft.isReusable = false;
    return keyedPositionsOf(this.#root)
      .flatMap((position) => this.#given.keysAt(position));
  }

  /**
   * The index of an argument, if it has a value. Where `undefined` would do as
   * well, it is taken unseen, so that one plan serves with and without it.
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
      this.draft.reads.push(read);
    }
    return read.index;
  }

  #positions(): Recipe["parameters"] {
    return this.#root.parameters
      .filter(({ key, role }) => key === undefined && role !== "rest");
  }
}
