/** What generated functions call to log their steps and to act out faults. */
import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate } from "node:timers/promises";
import { EggHatchingError } from "../../../mod.ts";
import {
  type Event,
  type Inputs,
  listInputs,
  runLabel,
  suppressedLabel,
  wiringLabel,
} from "./labels.ts";
import { createLender } from "./lender.ts";
import type { Call, Fault, Use } from "./spec.ts";

export interface Value {
  readonly label: string;
}

/** Names and values as a function received them. A later entry wins. */
export type Received = [name: string, value: Value | undefined][];

/** Tells a function which call it runs in, without the library's help. */
export const current = new AsyncLocalStorage<Recorder>();

/** The arounds whose callback is running, the outermost first. */
export const lenders = new AsyncLocalStorage<readonly number[]>();

type Lazy = () => Promise<Value | undefined>;

/** Keyed by identity, so a copy or a wrapper of an error has no label. */
const errorLabels = new WeakMap<object, string>();

export function labelledError(label: string, options?: ErrorOptions): Error {
  const error = new Error(label, options);
  errorLabels.set(error, label);
  return error;
}

/**
 * The errors that `SuppressedError`s hold, oldest first and once each. After a
 * failed `using`, both of their fields lead to the earlier ones, so a walk that
 * forgot where it had been would double with each.
 */
function suppressedIn(error: unknown, seen = new Set()): unknown[] {
  if (seen.has(error)) return [];
  seen.add(error);
  return error instanceof SuppressedError
    ? [error.suppressed, error.error].flatMap((each) =>
      suppressedIn(each, seen)
    )
    : [error];
}

export function reachableFrom(thrown: unknown): unknown[] {
  const seen = new Set();
  const reached = suppressedIn(thrown, seen);
  // The loop goes on to what it adds.
  for (const error of reached) {
    if (!("cause" in Object(error))) continue;
    reached.push(...suppressedIn((error as Error).cause, seen));
  }
  return reached;
}

export function labelOf(error: unknown): string {
  if (error instanceof SuppressedError) {
    return suppressedLabel(suppressedIn(error).map(labelOf));
  }
  if (error instanceof EggHatchingError) {
    return wiringLabel(error.code, error.path);
  }
  return error instanceof Error
    ? errorLabels.get(error) ?? `foreign ${error.name}: ${error.message}`
    : `${error}`;
}

function labelValue(value: Value | undefined): string | undefined {
  return typeof value === "function" ? "lazy" : value?.label;
}

function labelInputs(received: Received): Inputs {
  return new Map(received.map(([name, value]) => [name, labelValue(value)]));
}

/** The log of one call. */
export class Recorder {
  readonly events: Event[] = [];
  readonly runs: Run[] = [];
  /** The runs in the order in which their values became ready. */
  readonly readied: Run[] = [];
  readonly closings: Run[] = [];
  readonly thrown: unknown[] = [];
  /** The failures of lazy eggs that went no further. */
  readonly caught: unknown[] = [];
  readonly lazies: Lazy[] = [];
  /** The lazy eggs that are left for the body to call. */
  readonly late: Lazy[] = [];
  /** How each call of a lazy egg ended that came after the body. */
  readonly tooLate: Promise<string>[] = [];
  /** The values that were handed over though they had been closed. */
  readonly stale: string[] = [];
  readonly controller = new AbortController();
  /** Turns the body's result into what it returns. */
  present: (result: string) => unknown = (result) => result;
  #waits = 0;
  #strays = 0;
  #hasBodyEnded = false;

  constructor(readonly id: string, public call: Call) {}

  /** Until then, what closes may be a failed attempt's. */
  get isCleaningUp(): boolean {
    return this.#hasBodyEnded && !this.#strays;
  }

  log(
    step: Event["step"],
    label: string,
    detail?: string,
    ordinal?: number,
  ): void {
    this.events.push({
      step,
      label,
      detail,
      ordinal,
      within: lenders.getStore(),
    });
    this.abortIfDue();
  }

  abortIfDue(): void {
    if (this.events.length !== this.call.abortAt) return;
    this.controller.abort(labelledError(`abort ${this.id}`));
  }

  signal(): AbortSignal {
    this.log("signal", this.id);
    return this.controller.signal;
  }

  context(): object {
    this.log("context", this.id);
    return Object.freeze(Object.fromEntries(this.call.given.map((name) => [
      name,
      this.untouchable(`${this.id}/context.${name}`),
    ])));
  }

  /** Does with a lazy egg what the function that is labelled `user` would. */
  use(use: Use, lazy: Lazy, user = this.id): unknown {
    // The caller may have passed something else for the egg.
    if (typeof lazy !== "function") return;
    this.lazies.push(lazy);
    const attempt = () => this.#attempt(lazy, user);
    switch (use) {
      case "late":
        return this.late.push(lazy);
      case "once":
        return this.#force(lazy, user);
      case "retry":
        return attempt().then(attempt);
      case "race":
        return Promise.all([attempt(), attempt()]);
      case "stray":
        return void this.#leaveRunning(lazy);
    }
  }

  async useLate(): Promise<void> {
    for (const lazy of this.late.splice(0)) await this.#attempt(lazy, this.id);
  }

  callLaziesTooLate(): void {
    for (const lazy of this.lazies) {
      this.tooLate.push(lazy().then(() => "a value", labelOf));
    }
  }

  async #leaveRunning(lazy: Lazy): Promise<void> {
    this.#strays++;
    await lazy().catch((error) => this.caught.push(error));
    this.#strays--;
  }

  async #force(lazy: Lazy, user: string): Promise<void> {
    const known = this.late.length;
    const value = await lazy().catch((error) => {
      // Those of a failed attempt have lost the eggs that they would see.
      this.late.splice(known);
      throw error;
    });
    this.#noteStale([value]);
    this.log("forced", user, `${labelValue(value)}`);
  }

  async #attempt(lazy: Lazy, user: string): Promise<void> {
    try {
      await this.#force(lazy, user);
    } catch (error) {
      this.caught.push(error);
      this.log("forced", user, `threw ${labelOf(error)}`);
    }
  }

  #noteStale(values: unknown[]): void {
    for (const value of values) {
      const { run } = Object(value);
      if (this.closings.includes(run)) this.stale.push(run.label);
    }
  }

  async pause(): Promise<void> {
    const { delays, pace } = this.call;
    for (let left = delays[this.#waits++ % delays.length]; left > 0; left--) {
      await (pace === "turn" ? setImmediate() : undefined);
    }
  }

  raise(error: unknown): never {
    this.thrown.push(error);
    throw error;
  }

  /** A value that logs its disposal, which no prediction includes. */
  untouchable(label: string): Value & Disposable {
    return {
      label,
      [Symbol.dispose]: () =>
        void this.events.push({ step: "close", label, detail: "by mistake" }),
    };
  }

  begin(index: number, received: Received): Run {
    const inputs = labelInputs(received);
    const run = new Run(
      this,
      index,
      runLabel(this.id, index, inputs),
      received,
    );
    this.runs.push(run);
    this.#noteStale(received.map(([, value]) => value));
    run.log("begin", listInputs(inputs));
    return run;
  }

  body(received: Received): unknown {
    const detail = listInputs(labelInputs(received));
    this.#noteStale(received.map(([, value]) => value));
    this.log("body", this.id, detail);
    this.#hasBodyEnded = true;
    if (this.call.body === "throwUndefined") this.raise(undefined);
    if (this.call.body === "throw") {
      this.raise(labelledError(`body ${this.id}`));
    }
    return this.present(detail);
  }
}

/** One run of one provider. */
export class Run {
  readonly fault: Fault | undefined;
  readonly ordinal: number;
  /** What the callback of an around gave, if it succeeded. */
  lentFor?: { result: unknown };
  /** An around ended before the body did. */
  leftBeforeBody = false;

  constructor(
    readonly recorder: Recorder,
    readonly index: number,
    readonly label: string,
    readonly received: Received,
  ) {
    const fault = recorder.call.faults[index];
    this.ordinal = recorder.runs.length;
    const isFirst = !recorder.runs.some((run) => run.index === index);
    this.fault = fault === "openOnce" && isFirst ? "open" : fault;
  }

  log(step: Event["step"], detail?: string): void {
    this.recorder.log(step, this.label, detail, this.ordinal);
  }

  use(use: Use, lazy: Lazy): unknown {
    return this.recorder.use(use, lazy, this.label);
  }

  lender(isSync: boolean, swallows: boolean): unknown {
    return createLender(this, isSync, swallows);
  }

  /** Ends the opening. The value leads back to this run. */
  ready<T extends object>(value: T): T & Value & { run: Run } {
    if (this.fault === "open") this.#raise(`open ${this.label}`);
    this.log("ready");
    this.recorder.readied.push(this);
    return Object.assign(value, { label: this.label, run: this });
  }

  /** `caught` holds the error that was thrown at the `yield`, if one was. */
  close(...caught: unknown[]): void {
    this.#startClosing(caught);
    this.#endClosing(caught);
  }

  async closeSlowly(...caught: unknown[]): Promise<void> {
    this.#startClosing(caught);
    await (this.fault === "hang"
      ? new Promise(() => {})
      : this.recorder.pause());
    this.#endClosing(caught);
  }

  #startClosing(caught: unknown[]): void {
    this.recorder.closings.push(this);
    this.log("close", caught.map(labelOf)[0]);
    if (this.recorder.isCleaningUp) this.recorder.callLaziesTooLate();
  }

  #endClosing(caught: unknown[]): void {
    this.log("closed");
    if (this.fault === "close") this.#raise(`close ${this.label}`);
    if (this.fault === "wrap" && caught.length) {
      this.#raise(`wrap ${labelOf(caught[0])}`, { cause: caught[0] });
    }
  }

  #raise(label: string, options?: ErrorOptions): never {
    return this.recorder.raise(labelledError(label, options));
  }
}
