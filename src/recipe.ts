import { fault, type Place } from "./errors.ts";
import { type Plan, planFromSignature } from "./plan.ts";
import { readSignature, type Signature } from "./signature/signature.ts";
import { type Callable, flavorOf, sourceOf } from "./values.ts";

/** A function, and all that the engine has learned about calling it. */
export class Recipe {
  readonly fn: Callable;
  /** The function whose parameter list runs: a parent class, or a spy's target. */
  author: Callable;
  isClass = false;
  /** It is sure to return a generator, which spares looking at the result. */
  yields = false;
  /** It has been seen to return a promise. */
  isAsync = false;
  /** Why the function cannot be filled by name, if it cannot. */
  obstacle: string | undefined;
  plan: Plan | undefined;

  constructor(fn: Callable, plan?: Plan) {
    this.fn = this.author = fn;
    this.plan = plan;
  }

  /** Reads the source. It waits for first use so that a fault has a path. */
  read(place?: Place): Plan {
    let signature = signatureOf(this.fn, place);
    this.isClass = signature.kind === "class" ||
      isConstructor(this.fn, signature);
    this.yields = signature.kind === "function" &&
      flavorOf(this.fn).includes("Generator");

    while (
      signature.forwards &&
      !(this.isClass && signature.parameters.some((p) => !p.isRest))
    ) {
      const target = this.isClass
        ? Object.getPrototypeOf(this.author)
        : spiedBy(this.author);
      if (typeof target !== "function" || target === this.author) break;
      if (signature.kind === "native" && this.author.length) break;
      signature = signatureOf(this.author = target, place);
    }

    if (signature.kind !== "native" ? signature.forwards : this.fn.length) {
      this.obstacle = signature.kind === "native"
        ? "it is bound, proxied or native"
        : "it takes ...args or arguments, as does a wrapper, code built for a target below ES2018, or a function hatched by a second copy of Egg";
    }
    return this.plan = planFromSignature(signature);
  }
}

/** Recognises the classes that show no `class`: native, proxied or compiled. */
function isConstructor(fn: Callable, { kind }: Signature): boolean {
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

// A closure made per request is a new function with the same text. Keyed by
// text, this spares it the parsing and keeps no function alive.
const signatures = new Map<string, Signature>();
const SIGNATURE_LIMIT = 500;

function signatureOf(fn: Callable, place: Place | undefined): Signature {
  const source = sourceOf(fn);
  let signature = signatures.get(source);
  if (signature) return signature;
  try {
    signature = readSignature(source);
  } catch (error) {
    throw fault(
      "invalid",
      `Cannot read the parameters of ${fn.name || "a function"}: ${
        (error as Error).message
      }. Use plain names and keys, or hatchEggs(table, fn).`,
      place,
    );
  }
  if (signatures.size === SIGNATURE_LIMIT) signatures.clear();
  signatures.set(source, signature);
  return signature;
}
