/**
 * Decides which provider an egg stands for, and throws if that cannot run here.
 */
import { type Declaration, infoOf, nameOf } from "../discover/mod.ts";
import { checkRunnable, circularFault, faultAt } from "./faults.ts";
import { type Frame, parameterOf } from "./frame.ts";
import type { Graph } from "./graph.ts";
import { Node } from "./node.ts";
import { applyOverride } from "./overrides.ts";
import type { Settings } from "./settings.ts";

/**
 * A new node that would give the frame's next parameter this egg. `path` has
 * the nodes from the hatched function down to the frame's, by provider.
 */
export function chooseNode(
  declared: Declaration,
  frame: Frame,
  path: ReadonlyMap<object, Node>,
  graph: Graph,
  settings: Settings,
): Node {
  const { overrides, isSync, nest } = settings;
  // A lazy egg is replaced only when it is hatched. A nest obeys no scoped
  // override.
  const skipsOverride = declared.lazy ||
    nest && overrides.scoped.has(declared.provider);
  const egg = skipsOverride
    ? declared
    : applyOverride(declared, overrides, path);

  const again = path.get(egg.provider);
  if (again && !egg.lazy) {
    throw circularFault(frame.node, frame.node.lineage().slice(again.depth));
  }
  const parameter = parameterOf(frame);
  const info = infoOf(egg.provider, {
    path: () => [
      ...frame.node.path(),
      nameOf(egg) || parameter!.name || "anonymous",
    ],
  });
  const node = new Node(egg, info, frame.node, parameter);
  if (nest) checkAllowedInNest(node, graph, overrides.scoped);
  if (egg.lazy && !isSync) return node;
  // A nest that borrowed from itself would wait for itself when it closes.
  if (nest && info.share?.nest === nest) {
    return chooseNode(info.share.egg, frame, path, graph, settings);
  }
  checkRunnable(node, isSync);
  return node;
}

/**
 * A nest's values serve every call, so none may be one call's or one test's.
 */
function checkAllowedInNest(
  node: Node,
  graph: Graph,
  scoped: ReadonlySet<object>,
): void {
  if (node.egg.perCall) {
    throw faultAt(
      node,
      "it is perCall, and a nest would keep one value for every call. Do not share what depends on it.",
    );
  }
  const replaced = scoped.size > 0 &&
    graph.findUsed(node.egg.provider, scoped, node);
  if (!replaced) return;
  const name = nameOf(replaced) || "a provider";
  const [, shared] = node.path();
  throw faultAt(
    node,
    `this scope overrides ${name}, but a nest's values are everyone's. Replace the shared provider, the one that nest.share(${shared}) returned.`,
  );
}
