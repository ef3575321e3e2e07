/** Decides which provider an egg stands for, and whether that can run here. */
import {
  type Declaration,
  nameOf,
  type Recipe,
  recipeOf,
} from "../discover/mod.ts";
import type { EggHatchingError } from "../errors.ts";
import { circular, findFault, perCallInNest, scopedInNest } from "./faults.ts";
import { type Frame, parameterOf } from "./frame.ts";
import type { Graph } from "./graph.ts";
import { Node } from "./node.ts";
import { applyOverride } from "./overrides.ts";
import type { Fault } from "./plan.ts";
import type { Settings } from "./settings.ts";

/** The nodes from the hatched function down to a frame's, by provider. */
export type Path = ReadonlyMap<object, Node>;

/** The node that would give the frame's next parameter this egg. */
export function chooseNode(
  declared: Declaration,
  frame: Frame,
  path: Path,
  graph: Graph,
  settings: Settings,
): Node | Fault {
  const { overrides, isSync, nest } = settings;
  // A lazy egg is replaced when it is hatched, and a nest obeys no scope.
  const isKept = declared.lazy ||
    nest !== undefined && overrides.scoped.has(declared.provider);
  const egg = isKept ? declared : applyOverride(declared, overrides, path);

  const again = path.get(egg.provider);
  if (again && !egg.lazy) {
    return circular(frame.node, frame.node.lineage().slice(again.depth));
  }
  const recipe = findRecipe(egg, frame);
  if ("code" in recipe) return recipe;

  const node = new Node(egg, recipe, frame.node, parameterOf(frame));
  const refusal = nest && refuseInNest(node, graph, overrides.scoped);
  if (refusal) return refusal;
  if (egg.lazy && !isSync) return node;
  // A hold on its own nest would keep the nest from ever closing.
  if (nest && recipe.share?.nest === nest) {
    return chooseNode(recipe.share.egg, frame, path, graph, settings);
  }
  return findFault(node, isSync) ?? node;
}

function findRecipe(egg: Declaration, frame: Frame): Recipe | Fault {
  try {
    return recipeOf(egg.provider);
  } catch (error) {
    const { code, message } = error as EggHatchingError;
    const name = nameOf(egg) || parameterOf(frame)!.name || "anonymous";
    return { code, message, path: [...frame.node.path(), name] };
  }
}

/** A nest's values are everyone's, so none may be one call's or one scope's. */
function refuseInNest(
  node: Node,
  graph: Graph,
  scoped: ReadonlySet<object>,
): Fault | undefined {
  if (node.egg.perCall) return perCallInNest(node);
  if (scoped.size === 0) return undefined;
  const built = graph.entriesOf(node.egg.provider).map((entry) => entry.node);
  const replaced = graph.findInvolved([node, ...built], scoped);
  return replaced && scopedInNest(node, replaced);
}
