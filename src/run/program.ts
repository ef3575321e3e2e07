import { keyedPositionsOf, type Overrides, type Plan } from "../compile/mod.ts";
import { eggKeysOf, isTable, type Recipe, recipeOf } from "../discover/mod.ts";
import { type Callable, flavorOf } from "../values.ts";
import { createNamedFrames, type NamedFrames } from "./stack.ts";
import type { Tracer } from "./tracing.ts";

/** The options that decide how steps are run, and not what they are. */
export interface RunOptions {
  readonly isSync: boolean;
  readonly isConcurrent: boolean;
  readonly cleanupTimeout: number | undefined;
  readonly context: Callable | undefined;
  readonly isSuccess: Callable | undefined;
  readonly tracer: Tracer | undefined;
  /** Set if the values are a nest's. */
  readonly nest: object | undefined;
}

/** What the calls of one hatched function share. */
export interface Program {
  readonly options: RunOptions;
  intake: Intake;
  /** The plans of calls without overrides, newest first. */
  plans: Plan[];
  overriddenPlans: WeakMap<Overrides, Plan[]> | undefined;
  /** It is no async function, so its result is checked for being a generator. */
  readonly canGiveGenerator: boolean;
  /** Its last result was one, or it has had none yet. */
  mayGiveGenerator: boolean;
  readonly frames: NamedFrames;
  /** The loop's async function for these calls, once there has been one. */
  driver: ((...args: never[]) => Promise<unknown>) | undefined;
}

/** How a hatched function takes its arguments. */
export interface Intake {
  readonly recipe: Recipe;
  readonly isTable: boolean;
  /** For a strict function, whether it takes an argument in each position. */
  readonly accepts: readonly boolean[] | undefined;
  readonly copies: readonly Copy[];
  /** The positions of the objects whose keys the providers see. */
  readonly keyed: readonly number[];
}

/** An object argument that is copied. */
export interface Copy {
  readonly position: number;
  readonly hasDefault: boolean;
  readonly keys: readonly string[];
  /** The keys that the function takes from the caller. */
  readonly named: readonly string[];
  /** The keys that must be `undefined` unless the caller gives them. */
  readonly inherited: readonly string[];
  /** In a strict function, the keys of its eggs, in any of its objects. */
  readonly eggKeys: readonly string[];
}

export function createProgram(recipe: Recipe, options: RunOptions): Program {
  const canGiveGenerator = flavorOf(recipe.fn) !== "AsyncFunction";
  return {
    options,
    intake: intakeOf(recipe),
    plans: [],
    overriddenPlans: undefined,
    canGiveGenerator,
    mayGiveGenerator: canGiveGenerator,
    frames: createNamedFrames(recipe.handle.name),
    driver: undefined,
  };
}

/** Has later calls compile anew, as more is known about some function. */
export function forgetPlans(program: Program): void {
  program.plans = [];
  program.overriddenPlans = undefined;
  program.intake = intakeOf(recipeOf(program.intake.recipe.handle));
}

function intakeOf(recipe: Recipe): Intake {
  const { parameters, patterns, arity, terms } = recipe;
  const keyed = keyedPositionsOf(recipe);
  // A table's eggs are written over whatever the caller passed.
  const eggKeys = terms?.isStrict && !isTable(recipe)
    ? eggKeysOf(recipe)
    : NONE;
  const copies = patterns.map(({ position, keys, hasDefault }): Copy => ({
    position,
    hasDefault,
    keys,
    named: parameters
      .filter((each) => each.position === position && each.role === "name")
      .map(({ key }) => key!),
    inherited: keys.filter((key) => key in Object.prototype),
    eggKeys,
  }));
  if (keyed[0] === arity) copies.push({ ...CONTEXT_COPY, position: arity });

  let accepts: boolean[] | undefined;
  if (terms?.isStrict) {
    accepts = Array(arity).fill(true);
    for (const { role, key, position } of parameters) {
      if (role === "egg" && key === undefined) accepts[position] = false;
    }
    recipe.signature?.parameters.forEach(({ fallback }, position) => {
      const isBeyond = position >= terms.contextArity;
      if (isBeyond && fallback !== "none") accepts![position] = false;
    });
  }
  return { recipe, isTable: isTable(recipe), accepts, copies, keyed };
}

const NONE: readonly string[] = [];

const CONTEXT_COPY: Copy = {
  position: 0,
  hasDefault: false,
  keys: NONE,
  named: NONE,
  inherited: NONE,
  eggKeys: NONE,
};
