/**
 * The option `lazy`: the egg's value is a function that makes an attempt at it.
 */
import { type DeferredEgg, faultAt, Graph } from "../../compile/mod.ts";
import type { Keyed } from "../../values.ts";
import { type Call, PerCall, store } from "../call.ts";
import { nextCheckpoint, startCompiler } from "../plans.ts";
import { Attempt, type Boxed } from "./attempt.ts";

/** Is set for a call that has a lazy egg, and so may open more at any time. */
export const hasLazyEggs: PerCall<true> = new PerCall();

export function storeLazyEgg(call: Call, egg: DeferredEgg): void {
  const { owner } = call;
  // The body may change its objects before it uses the egg.
  const { accepted, copied } = call.args;
  const args = {
    ...call.args,
    copied: copied.map((copy, at) =>
      copy === accepted[at] ? copy : { ...copy as Keyed }
    ),
  };
  let hatching: Promise<Boxed> | undefined;

  async function hatch(): Promise<unknown> {
    if (owner.phase === "closing" || owner.phase === "ended") {
      throw faultAt(
        egg.node,
        "it is lazy, and its call is over. Await it before then.",
        "closed",
      );
    }
    const [value] = await (hatching ??= tryToHatch());
    return value;
  }

  async function tryToHatch(): Promise<Boxed> {
    try {
      const graph = shareGraph(call);
      return await new Attempt(owner, args, call.overrides, call).run(
        graph,
        egg,
      );
    } catch (error) {
      // Concurrent uses share this failure, and a later one tries again.
      await undefined;
      hatching = undefined;
      throw error;
    }
  }

  hasLazyEggs.set(owner, true);
  store(call, egg.node, hatch);
}

/**
 * An attempt may open a provider that comes later in the call's plan. So the
 * call drops the rest of that plan, and from here on compiles one step at a
 * time.
 */
function shareGraph(call: Call): Graph {
  if (call.compiler?.graph.isShared) return call.compiler.graph;
  const { plan } = call;
  const { after, snapshot } = nextCheckpoint(call);
  const graph = new Graph(plan.size, true);
  startCompiler(call, graph, snapshot);
  if (after < plan.steps.length) {
    const { frame } = snapshot;
    const pause = {
      kind: "pause",
      frame,
      node: frame.node,
      needs: [],
    } as const;
    call.plan = { ...plan, steps: [...plan.steps.slice(0, after), pause] };
  }
  return graph;
}
