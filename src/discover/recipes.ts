/** Finds a function's recipe, and keeps it for as long as the function lives. */
import { fault, type Place } from "../errors.ts";
import {
  isBytecode,
  readSignature,
  type Signature,
} from "../read/signature.ts";
import { type Callable, flavorOf, sourceOf } from "../values.ts";
import { isLowered } from "./minified/lowered.ts";
import { inputsOfSignature, inputsOfTable } from "./parameters.ts";
import type { Inputs, Recipe } from "./recipe.ts";
import { LOW_TARGET, NO_SOURCE } from "./unhatched.ts";

const recipes = new WeakMap<object, Recipe>();

const NO_INPUTS: Inputs = {
  parameters: [],
  patterns: [],
  arity: 0,
  isCertain: true,
};

/** A provider's function. A method is looked up anew, as a test may stub it. */
export function functionOf(provider: object): Callable {
  return typeof provider === "function"
    ? provider as Callable
    : (provider as { hatch: Callable }).hatch;
}

export function isKnown(provider: object): boolean {
  return recipes.has(functionOf(provider));
}

export function recipeOf(provider: object, place?: Place): Recipe {
  const fn = functionOf(provider);
  const known = recipes.get(fn);
  if (!known) return keep(readRecipe(fn, place));
  if (known.isCurrent?.() ?? true) return known;
  const { handle, terms } = known;
  return keep({ ...readRecipe(known.fn, place), handle, terms });
}

/** Makes this the recipe of its handle from now on. */
export function keep(recipe: Recipe): Recipe {
  recipes.set(recipe.handle, recipe);
  return recipe;
}

/** The recipe of a function that is not read. All have this one shape. */
export function createRecipe(fn: Callable, known: Partial<Recipe>): Recipe {
  return {
    handle: fn,
    fn,
    author: fn,
    isCurrent: undefined,
    source: known.source ?? sourceOf(fn),
    signature: undefined,
    gives: "unknown",
    obstacle: undefined,
    terms: undefined,
    share: undefined,
    isCalledOnCall: false,
    ...NO_INPUTS,
    ...known,
  };
}

/** The root of a nest's paths. It takes the nest's context as a table would. */
export function nestRecipe(): Recipe {
  const { Nest } = { Nest(): void {} };
  return createRecipe(Nest, inputsOfTable([]));
}

export function readRecipe(fn: Callable, place?: Place): Recipe {
  const own = signatureOf(fn, place);
  const isClass = own.kind === "class" || isDisguisedClass(fn, own);
  const isGenerator = own.kind === "function" &&
    flavorOf(fn).includes("Generator");
  const [author, signature] = findAuthor(fn, own, isClass, place);
  return createRecipe(fn, {
    author,
    isCurrent: watchMock(fn),
    source: sourceOf(author),
    signature,
    gives: isClass ? "instance" : isGenerator ? "generator" : "unknown",
    obstacle: findObstacle(fn, author, signature),
    ...inputsOfSignature(signature),
  });
}

/** How many arguments a function takes. `length` leaves out the optional ones. */
export function arityOf(fn: Callable): number {
  try {
    const { kind, forwards, parameters } = signatureOf(fn, undefined);
    if (kind === "function") return forwards ? Infinity : parameters.length;
  } catch {
    // It has a computed key, or syntax that is not understood.
  }
  return fn.length;
}

/** Follows a class to its parent, and a spy to its target, for the parameters. */
function findAuthor(
  author: Callable,
  signature: Signature,
  isClass: boolean,
  place: Place | undefined,
): [Callable, Signature] {
  const namesSome = signature.parameters.some(({ isRest }) => !isRest);
  const hidesSome = signature.kind === "native" && author.length > 0;
  if (signature.forwards && !(isClass && namesSome) && !hidesSome) {
    const target = isClass ? Object.getPrototypeOf(author) : spiedBy(author);
    if (typeof target === "function" && target !== author) {
      return findAuthor(target, signatureOf(target, place), isClass, place);
    }
  }
  return [author, signature];
}

function findObstacle(
  fn: Callable,
  author: Callable,
  { kind, forwards }: Signature,
): string | undefined {
  if (kind === "native" ? fn.length === 0 : !forwards) return;
  if (isBytecode(sourceOf(author))) return NO_SOURCE;
  if (kind !== "native" && isLowered(sourceOf(author))) return LOW_TARGET;
  const cause = kind === "native"
    ? "it is bound, proxied or native"
    : "it takes ...args or arguments, as does a wrapper, code built below ES2018, or a function hatched by a second copy of Egg";
  return `its parameters cannot be read, as ${cause}. Name them: ({ id }) => wrapped({ id }).`;
}

/** Recognises the classes that show no `class`: native, proxied or compiled. */
function isDisguisedClass(fn: Callable, { kind }: Signature): boolean {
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

/** For a mock of Vitest or Jest, a test of whether it still is as it is now. */
function watchMock(fn: Callable): (() => boolean) | undefined {
  if (!("getMockImplementation" in fn)) return undefined;
  const implementation = spiedBy(fn);
  return () => spiedBy(fn) === implementation;
}

// A closure made per request is a new function with the same text. Keyed by
// text, this spares it the reading and keeps no function alive.
const signatures = new Map<string, Signature>();
const MAX_SIGNATURES = 500;

function signatureOf(fn: Callable, place: Place | undefined): Signature {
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
      place,
    );
  }
}
