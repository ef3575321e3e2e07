import type { Provider } from "./providers.ts";
import type { Tracer } from "./tracer.ts";

/**
 * Options of one egg. `lazy` changes the egg's type, so options that set it
 * are an `EggOptions<true>`.
 */
export interface EggOptions<IsLazy extends boolean = false> {
  /**
   * Whether eggs of the same provider share one run within a call.
   *
   * @default {true}
   */
  useCache?: boolean | undefined;
  /**
   * Whether a returned value is disposed of when the call ends.
   *
   * @default {true}
   */
  dispose?: boolean | undefined;
  /**
   * Whether the egg's value is a `() => Promise<T>` that hatches the provider
   * on first use. What it opens closes with the call.
   *
   * @default {false}
   */
  lazy?: IsLazy | undefined;
  /**
   * Whether a nest refuses the egg, at any depth. It keeps a transaction from
   * being shared between calls.
   *
   * @default {false}
   */
  perCall?: boolean | undefined;
}

/**
 * An `AbortSignal`, by its shape, as ECMAScript's own types have none.
 *
 * @internal
 */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/**
 * Options of `hatchEggs.with`. `hatchEggs.sync.with` takes all but
 * `concurrent`, `cleanupTimeout` and `holdStreams`.
 *
 * The types of `context` are lost in a variable of this type. Write
 * `satisfies HatchOptions` to keep them.
 */
export interface HatchOptions {
  /**
   * Whether eggs that do not depend on each other open together.
   *
   * @default {false}
   */
  concurrent?: boolean | undefined;
  /** Milliseconds that each cleanup may take. There is no limit by default. */
  cleanupTimeout?: number | undefined;
  /**
   * Whether cleanup waits for a returned `Response` or `ReadableStream` to be
   * read. It stops waiting when the stream has lain unread for `idleTimeout`
   * milliseconds, 60,000 by default.
   *
   * @default {false}
   */
  holdStreams?: boolean | { idleTimeout?: number | undefined } | undefined;
  /**
   * Whether the caller is kept from replacing eggs, and only keys are names.
   * Set it for anything that a framework or a client calls.
   *
   * @default {false}
   */
  strict?: boolean | undefined;
  /**
   * Turns a call's arguments into the keys that providers see. It implies
   * `strict`, and its parameters become those of the hatched function.
   */
  context?: ((...args: never) => object) | undefined;
  /**
   * Providers, such as guards, that hatch in order before the function's eggs
   * and close after them. A further `with` adds to the list.
   */
  before?: readonly Provider[] | undefined;
  /**
   * A provider of an `AbortSignal`. Once that aborts, nothing more starts and
   * the call fails with its reason.
   */
  signal?: Provider<Signal> | undefined;
  /**
   * Says whether something that the body throws is a success, as a redirect is
   * in Next.js and SvelteKit. The eggs then close as after a return, and the
   * caller gets the thrown value. What a provider throws is always a failure.
   */
  isSuccess?: ((thrown: unknown) => boolean) | undefined;
  /** Makes a span of each call, and of each opening and cleanup within it. */
  tracer?: Tracer | undefined;
}
