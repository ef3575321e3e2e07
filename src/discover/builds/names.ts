/**
 * Keys survive every build, but a minifier takes the names of positions and a
 * bundler numbers some. A value must never go by a name that a build made up.
 */
import type { Binding, Signature } from "../../read/signature.ts";
import { ANY_NAME, type FunctionInfo, type Parameter } from "../info.ts";
import { isLowered, movesDefaults } from "./lowered.ts";
import { mayBeEgg, spellsEgg } from "./spelling.ts";

/**
 * A name that a minifier may have made. The likeliest real ones are left out.
 */
const SHORT = /^(?!db|id|tx|kv|fs|io|ip|ws|s3)..?$/;
/** `db2`, `db$1` and `db_1` are what bundlers make of a second `db`. */
const NUMBERED = /^(.*?[^\d$_])[$_]?\d+$/;
/** A first key that is bound to one letter: `({ tenantId: e })`. */
const RENAMED_KEY = /^[^(]*\(\{\s*[\w$]{2,}:\s*[\w$]\s*[,=}]/;
/**
 * One letter for both the parameter and a callee: `(e) => t(e)`, `(0, t.f)(e)`.
 */
const RENAMED_CALL =
  /^(?:async\s*)?\(?[\w$]\)?\s*=>[^]*?(?:(?<![\w$.])[\w$]\(|\(0,\s*[\w$]\.)/;
/** What compilers call the parameters that they add. */
const GENERATED = /^_\w?\d*$|^_?(?:ref|param)\d*$/;

const IS_IN_MINIFIED_BUNDLE = !`${(probe: 0) => probe}`.includes("probe");

function isShort(name = ""): boolean {
  return SHORT.test(name);
}

function bindingsOf({ parameters }: Signature): Binding[] {
  return parameters.flatMap((parameter) => parameter.keys ?? parameter);
}

function calleeOf({ call }: Binding): string {
  return call && mayBeEgg(call) ? call.callee : "";
}

/** Whether a default may be a call of `Egg` as `e(…)` or `e.Egg(…)`. */
function hasShortEgg(signature: Signature): boolean {
  const callees = bindingsOf(signature).map(calleeOf);
  return spellsEgg(signature)
    ? callees.some((callee) => /^.\.Egg$/.test(callee))
    : callees.some(isShort);
}

function isMinified(signature: Signature): boolean {
  // tsx strips white space too, but a minifier leaves no variable its name.
  const keepsNames = bindingsOf(signature)
    .some(({ variable }) => variable !== undefined && !isShort(variable));
  return IS_IN_MINIFIED_BUNDLE || signature.isCompact && !keepsNames ||
    hasShortEgg(signature) || signature.parameters.map(calleeOf).some(isShort);
}

/**
 * Bun puts white space back, and some tools keep it. A provider may then show
 * no sign of its own, and has to be judged by the functions that depend on it.
 */
function suggestsMinified({ source, signature }: FunctionInfo): boolean {
  return RENAMED_KEY.test(source) ||
    (signature ? hasShortEgg(signature) : RENAMED_CALL.test(source));
}

/** The name by which a position may be matched, and the one it may have had. */
export function namesOfPosition(
  { name }: Binding,
  signature: Signature,
): Pick<Parameter, "name" | "formerName"> {
  if (isShort(name) && isMinified(signature)) {
    return { name: undefined, formerName: ANY_NAME };
  }
  // A minifier reuses its short names, so equal ones say nothing.
  if (name?.length === 1) return { name: undefined, formerName: undefined };
  return { name, formerName: name?.match(NUMBERED)?.[1] };
}

/**
 * An egg's parameter with no name, for when it is unknown which default it was.
 */
export function withUnsureName(parameter: Parameter): Parameter {
  const formerName = parameter.name ?? parameter.formerName;
  return { ...parameter, name: undefined, formerName };
}

/** The names that a call has, as one provider sees them. */
export interface VisibleNames {
  /** The functions that lead to the provider. */
  dependants(): FunctionInfo[];
  hasAnyName(): boolean;
  /** Whether the caller passed a position with this former name. */
  hasArgumentFormerly(formerName: string): boolean;
  /**
   * Whether an egg with this former name has hatched, anywhere or on the path.
   */
  hasEggFormerly(formerName: string, where: "anywhere" | "path"): boolean;
}

/**
 * Whether a value may have had the parameter's name until a build renamed one
 * of them.
 */
export function mayBeRenamed(
  parameter: Parameter,
  visible: VisibleNames,
): boolean {
  const { name, formerName, key, binding } = parameter;
  const isNameless = formerName === ANY_NAME ||
    key === undefined && isShort(binding?.name) &&
      visible.dependants().some(suggestsMinified);
  if (!isNameless && name === undefined) return false;

  if (visible.hasArgumentFormerly(ANY_NAME)) return true;
  if (visible.hasEggFormerly(ANY_NAME, "path")) return true;
  if (isNameless) return visible.hasAnyName();
  const original = formerName ?? name!;
  return visible.hasArgumentFormerly(original) ||
    visible.hasEggFormerly(original, "anywhere");
}

/**
 * The end of the message "no value for x", if a build seems to be the cause.
 */
export function adviseOnName(
  parameter: Parameter,
  { source }: FunctionInfo,
  visible: VisibleNames | undefined,
): string | undefined {
  const { name, formerName, binding } = parameter;
  const isMoved = parameter.key === undefined &&
    (isLowered(source) || movesDefaults(source));
  if (isMoved || GENERATED.test(name ?? binding!.name!)) {
    return ", due to a low build target. Build for ES2018 or later.";
  }
  if (visible && (!name || formerName || mayBeRenamed(parameter, visible))) {
    return ". A position on the path looks minified or renamed, and one-letter names are never matched. Take arguments and eggs by key, ({ id, db = Egg(getDb) }), and build for ES2018 or later.";
  }
  return undefined;
}
