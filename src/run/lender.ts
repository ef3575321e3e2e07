/** Lends a value to a callback, and takes it back when that has settled. */
export type Lend = (use: (value: unknown) => unknown) => unknown;

/** What `Egg.around` makes. */
export class Lender {
  readonly lend: Lend;

  constructor(lend: Lend) {
    this.lend = lend;
  }
}
