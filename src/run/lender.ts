/** Lends a value to a callback, and takes it back when that has settled. */
export type Lend = (use: (value: unknown) => unknown) => unknown;

/** What `Egg.around` makes. */
export class Lender {
  readonly #lend: Lend;

  constructor(lend: Lend) {
    this.#lend = lend;
  }

  /** A private name, unlike `instanceof`, is found without touching a proxy. */
  static lendOf(value: object): Lend | undefined {
    return #lend in value ? value.#lend : undefined;
  }
}
