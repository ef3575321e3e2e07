/**
 * Reads a function once, and keeps what it learns for as long as that lives.
 */
import { fault, type HasPath } from "../errors.ts";
import {
  isBytecode,
  readSignature,
  type Signature,
} from "../read/signature.ts";
import { type Callable, rename, sourceOf, tagOf } from "../values.ts";
import { isLowered } from "./builds/lowered.ts";
import { parametersOf, parametersOfTable } from "./parameters.ts";
import type { FunctionInfo } from "./info.ts";
import { LOW_TARGET, NO_SOURCE } from "./unhatched.ts";

const registry = new WeakMap<object, FunctionInfo>();

/** A provider's function. A method is looked up anew, as a test may stub it. */
export function functionOf(provider: object): Callable {
  return typeof provider === "function"
    ? provider as Callable
    : (provider as { hatch: Callable }).hatch;
}

export function isKnown(provider: object): boolean {
  return registry.has(functionOf(provider));
}

export function infoOf(provider: object, where?: HasPath): FunctionInfo {
  const fn = functionOf(provider);
  const known = registry.get(fn);
  if (known && known.isCurrent?.() !== false) return known;
  const info = readInfo(known?.fn ?? fn, where);
  return register({ ...info, outerFn: fn, options: known?.options });
}

/** Makes this what is known about its `outerFn` from now on. */
export function register(info: FunctionInfo): FunctionInfo {
  registry.set(info.outerFn, info);
  return info;
}

/** Fills in all that is not known, so that every info has the same shape. */
export function createInfo(
  fn: Callable,
  known: Partial<FunctionInfo>,
): FunctionInfo {
  return {
    outerFn: fn,
    fn,
    sourceFn: fn,
    isCurrent: undefined,
    source: sourceOf(fn),
    signature: undefined,
    returns: "unknown",
    whyUnreadable: undefined,
    options: undefined,
    share: undefined,
    parameters: [],
    patterns: [],
    arity: 0,
    isCertain: true,
    ...known,
  };
}

/** Stands for a nest in error paths, and takes its context as a table would. */
export function nestInfo(): FunctionInfo {
  return createInfo(rename(() => {}, "Nest"), parametersOfTable([]));
}

export function readInfo(fn: Callable, where?: HasPath): FunctionInfo {
  const own = signatureOf(fn, where);
  const isClass = own.kind === "class" || isClassInEffect(fn, own);
  const isGenerator = own.kind === "function" &&
    tagOf(fn).includes("Generator");
  const [sourceFn, signature] = findSourceFn(fn, own, isClass, where);
  const source = sourceOf(sourceFn);
  return createInfo(fn, {
    sourceFn,
    isCurrent: watchMock(fn),
    source,
    signature,
    returns: isClass ? "instance" : isGenerator ? "generator" : "unknown",
    whyUnreadable: explainUnreadable(fn, source, signature),
    ...parametersOf(signature),
  });
}

/**
 * How many arguments a function takes. `length` leaves out the optional ones.
 */
export function arityOf(fn: Callable): number {
  try {
    const { kind, forwards, parameters } = signatureOf(fn, undefined);
    if (kind === "function") return forwards ? Infinity : parameters.length;
  } catch {
    // It has a computed key, or syntax that is not understood.
  }
  return fn.length;
}

/**
 * Follows a class to its parent, and a spy to its target, for the parameters.
 */
function findSourceFn(
  sourceFn: Callable,
  signature: Signature,
  isClass: boolean,
  where: HasPath | undefined,
): [Callable, Signature] {
  const namesSome = signature.parameters.some(({ isRest }) => !isRest);
  const hidesSome = signature.kind === "native" && sourceFn.length > 0;
  if (signature.forwards && !(isClass && namesSome) && !hidesSome) {
    const target = isClass
      ? Object.getPrototypeOf(sourceFn)
      : spiedBy(sourceFn);
    if (typeof target === "function" && target !== sourceFn) {
      return findSourceFn(target, signatureOf(target, where), isClass, where);
    }
  }
  return [sourceFn, signature];
}

function explainUnreadable(
  fn: Callable,
  source: string,
  { kind, forwards }: Signature,
): string | undefined {
  if (kind === "native" ? fn.length === 0 : !forwards) return;
  if (isBytecode(source)) return NO_SOURCE;
  if (kind !== "native" && isLowered(source)) return LOW_TARGET;
  const cause = kind === "native"
    ? "it is bound, proxied or native"
    : "it takes ...args or arguments, as with a wrapper, a build below ES2018, or a second copy of Egg";
  return `its parameters cannot be read, as ${cause}. Name them: ({ id }) => wrapped({ id }).`;
}

/** Recognises the classes that show no `class`: native, proxied or compiled. */
function isClassInEffect(fn: Callable, { kind }: Signature): boolean {
  if (!fn.prototype) return false;
  return kind === "native"
    ? Object.getOwnPropertyDescriptor(fn, "prototype")?.writable === false
    : Object.getOwnPropertyNames(fn.prototype).length > 1;
}

interface Spy {
  fake?: unknown;
  original?: unknown;
  getMockImplementation?(): unknown;
}

/** The spies of `@std/testing`, Vitest and Jest tell what they stand in for. */
function spiedBy(fn: Callable): unknown {
  const spy = fn as Spy;
  return spy.fake ?? spy.original ?? spy.getMockImplementation?.();
}

/**
 * For a mock of Vitest or Jest, a function that says whether its implementation
 * is still this one.
 */
function watchMock(fn: Callable): (() => boolean) | undefined {
  if (!("getMockImplementation" in fn)) return undefined;
  const implementation = spiedBy(fn);
  return () => spiedBy(fn) === implementation;
}

// A closure made per request is a new function with the same text. Keyed by
// text, this cache saves reading it again, and keeps no function alive.
const signatures = new Map<string, Signature>();
const MAX_SIGNATURES = 500;

function signatureOf(fn: Callable, where: HasPath | undefined): Signature {
  const source = sourceOf(fn);
  const known = signatures.get(source);
  if (known) return known;
  try {
    const signature = readSignature(source);
    if (signatures.size === MAX_SIGNATURES) signatures.clear();
    signatures.set(source, signature);
    return signature;
  } catch (error) {
    const name = fn.name || "a function";
    const reason = (error as Error).message;
    throw fault(
      "invalid",
      `Cannot read the parameters of ${name}: ${reason}. Use plain names and keys, or hatchEggs(table, fn).`,
      where,
    );
  }
}
