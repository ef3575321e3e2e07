/**
 * An attempt opens one egg by itself: a lazy egg of a running call, or a value
 * of a nest. That call or nest is its owner. The attempt is a small call of its
 * own, with its owner's values and graph, so it can borrow what other attempts
 * have opened. If it succeeds, its owner closes what it opened. If it fails, it
 * does so itself.
 */
import type {
  Compiler,
  CompilerId,
  DeferredEgg,
  Graph,
  Node,
  Overrides,
} from "../../compile/mod.ts";
import { ignore } from "../../promises.ts";
import type { Arguments } from "../arguments.ts";
import {
  addFeature,
  type Call,
  createCall,
  PerCall,
  resultOf,
} from "../call.ts";
import { type Cleanup, fail, type Resource } from "../cleanup.ts";
import { runNested } from "../loop.ts";
import { compileNext, startCompiler } from "../plans.ts";
import { continueTracing } from "./tracing.ts";
import { progressOf, TRY_AGAIN } from "./waiting.ts";

/** A value in an array, so that one which is a thenable is not awaited. */
export type Boxed = [value: unknown];

const attempts = new PerCall<Attempt>();

export class Attempt {
  readonly call: Call;
  /** The attempt whose provider wants this egg, if an attempt's does. */
  readonly #parent: Attempt | undefined;
  /**
   * The attempts at its providers' lazy eggs. They fail or stay with this one.
   */
  readonly #children = new Set<Attempt>();

  /** `requester` is the call that wants the egg. `nest.hatch` has none. */
  constructor(
    owner: Call,
    args: Arguments,
    overrides: Overrides,
    requester?: Call,
  ) {
    const { values, signal } = owner;
    const call = this.call = Object.assign(
      createCall(owner.program, args),
      { owner, values, signal, overrides, checksVariables: false },
    );
    attempts.set(call, this);
    this.#parent = requester && attempts.get(requester);
    if (
      requester?.owner === owner && requester.phase !== "ended" && this.#parent
    ) {
      this.#parent.#children.add(this);
    }
    if (requester) continueTracing(requester, call);

    const progress = progressOf(call);
    addFeature(call, (inner) => ({
      takeStep(call, step) {
        if (step.kind !== "finish") return inner.takeStep(call, step);
        call.result = [values[step.node.index]];
        call.phase = "beforeCleanup";
        return undefined;
      },
      beforeCleanup: () => {
        if (!call.cleanup.hasFailed) return undefined;
        const isBusy = this.#family().some((each) =>
          each !== this && each.call.phase !== "ended"
        );
        return isBusy ? progress.waitForChange() : this.#withdraw();
      },
      onEnd: () => {
        inner.onEnd(call);
        this.#end();
      },
    }));
  }

  /**
   * Gives no promise where none is needed, so that a sync call can use a nest
   * too.
   */
  run(graph: Graph, egg: DeferredEgg): Boxed | Promise<Boxed> {
    const { call } = this;
    const progress = progressOf(call);
    progress.attempts++;
    progress.notify();
    // A cycle through several nests is in no one graph.
    const waiting: CompilerId[] = [];
    for (let at = call.program.nest && this.#parent; at; at = at.#parent) {
      waiting.push(at.#compiler.entries);
    }
    startCompiler(call, graph, egg, waiting);
    try {
      compileNext(call);
    } catch (error) {
      fail(call.cleanup, error);
    }

    const outcome = runNested(call) as Promise<Boxed>;
    if (call.phase !== "ended") return outcome;
    ignore(outcome);
    return resultOf(call) as Boxed;
  }

  get #compiler(): Compiler {
    return this.call.compiler!;
  }

  /** Itself and its children, at any depth. */
  #family(): Attempt[] {
    const family: Attempt[] = [this];
    // The loop goes on to what it adds.
    for (const attempt of family) {
      for (const child of attempt.#children) family.push(child);
    }
    return family;
  }

  /**
   * Takes back from the owner all that this failed attempt opened and nobody
   * else uses.
   */
  #withdraw(): undefined {
    const { values, owner, cleanup } = this.call;
    const { graph } = this.#compiler;
    const groups = this.#family().map((each) => each.#compiler.entries);
    const entries = groups.flat();
    const borrowed = entries.filter(({ node, borrowers }) =>
      node.index in values &&
      [...borrowers].some((group) => !groups.includes(group))
    );
    const kept = graph.reach(borrowed.map(({ node }) => node));
    const dropped = new Set(
      entries.map(({ node }) => node).filter((node) => !kept.has(node)),
    );
    for (const node of dropped) {
      graph.remove(node);
      delete values[node.index];
    }
    moveResources(owner.cleanup, cleanup, dropped);
  }

  /** Tells those who wait for its nodes how it has ended. */
  #end(): void {
    const { step, cleanup, values, overrides, program } = this.call;
    const { graph, entries, reader } = this.#compiler;
    const progress = progressOf(this.call);
    // One test's override must not fail the other calls that wait for a nest.
    const mayBeOwnFault = step?.kind === "fault" && program.nest &&
      overrides.scoped.size > 0;
    for (const { node } of entries) {
      if (!graph.entryOf(node)) {
        progress.failures.set(node, mayBeOwnFault ? TRY_AGAIN : cleanup.error);
      }
    }
    // A nest would otherwise grow with every attempt.
    for (const { index } of reader.reads.values()) {
      if (index !== undefined) delete values[index];
    }
    if (cleanup.hasFailed) this.#forgetIfWithdrawn();
    progress.attempts--;
    progress.notify();
  }

  /**
   * A call may try a lazy egg any number of times, and must not grow with that.
   */
  #forgetIfWithdrawn(): void {
    const { graph, deferred } = this.#compiler;
    const compilers = this.#family().map((each) => each.#compiler);
    const nodes = compilers.flatMap(({ entries }) => entries).map(({ node }) =>
      node
    );
    if (nodes.some((node) => graph.entryOf(node))) return;

    for (const { borrowed, entries } of compilers) {
      for (const { borrowers } of borrowed) borrowers.delete(entries);
    }
    const needs = graph.entryOf(deferred!.node)?.needs;
    for (const node of needs ?? []) {
      if (!graph.entryOf(node)) needs!.delete(node);
    }
    if (this.#parent) this.#parent.#children.delete(this);
  }
}

/** Moves these nodes' resources to an empty stack, and keeps their order. */
function moveResources(
  from: Cleanup,
  to: Cleanup,
  nodes: ReadonlySet<Node>,
): void {
  const all: Resource[] = [];
  for (let at = from.top; at; at = at.below) all.push(at);
  from.top = undefined;
  for (const resource of all.reverse()) {
    const stack = nodes.has(resource.node) ? to : from;
    resource.below = stack.top;
    stack.top = resource;
  }
}
