/**
 * An attempt hatches one egg inside a call that is running, or for a nest: its
 * home. It borrows what others have begun, and its home closes what it opens.
 */
import {
  type Compiler,
  type Entry,
  type Errand,
  Graph,
  type LazyStep,
  type Node,
} from "../compile/mod.ts";
import { type Arguments, freezeArguments } from "./arguments.ts";
import {
  type Call,
  createCall,
  detourOf,
  extrasOf,
  homeOf,
  resultOf,
  store,
} from "./call.ts";
import { fail, moveResources } from "./cleanup.ts";
import { createAttempts, releaseValue, TRY_AGAIN } from "./company.ts";
import { companyOf } from "./concurrent.ts";
import { errorAt } from "./errors.ts";
import { compileNext, createCompiler, nextCheckpoint } from "./plans.ts";
import { noteProviderFailure } from "./success.ts";

/** Takes a call to its end. It is passed in, as the loop imports this file. */
type Run = (call: Call) => Promise<unknown>;

/** On whose behalf an attempt is made. */
export type Asker =
  & Pick<Call, "overrides">
  & Partial<Pick<Call, "company" | "detour" | "phase">>
  & {
    readonly cleanup: Pick<Call["cleanup"], "tracing">;
  };

/** The value is boxed, or one that is a thenable would be awaited. */
export function attempt(
  home: Call,
  errand: Errand,
  { intake, self, given, args }: Arguments,
  asker: Asker,
  run: Run,
): [unknown] | Promise<[unknown]> {
  const { bell, attempts } = home.company!;
  const call = createCall(
    home.program,
    intake,
    self,
    given,
    args,
    asker.overrides,
    asker.cleanup.tracing,
  );
  call.canGoBack = false;
  call.passed = home.passed;
  call.values = home.values;
  call.signal = home.signal;
  call.closures = home.closures;
  call.company = {
    bell,
    attempts,
    home,
    queue: undefined,
    asker,
    helpers: new Set(),
  };
  const isHelper = asker.company?.home === home && asker.phase !== "ended";
  if (isHelper) asker.company!.helpers!.add(call);
  attempts!.count++;
  bell.ring();
  const detour = detourOf(call);
  detour.isPrivate = true;
  detour.compiler = createCompiler(
    call,
    attempts!.graph,
    errand,
    findWaiting(call),
  );
  try {
    compileNext(call);
  } catch (error) {
    fail(call.cleanup, error);
  }

  const outcome = run(call) as Promise<[unknown]>;
  const ending = outcome.catch(() => {});
  if (call.phase !== "ended") {
    attempts!.endings.set(detour.compiler.begun, ending);
    return outcome;
  }
  // With no promise where none is needed, a sync call can use a nest too.
  return resultOf(call) as [unknown];
}

/** The entries of the nests' attempts that wait for this one. */
function findWaiting(call: Call): Entry[][] {
  const waiting: Entry[][] = [];
  if (!call.program.options.nest) return waiting;
  for (
    let at = call.company!.asker!;
    at.company?.home;
    at = at.company.asker!
  ) {
    waiting.push(at.detour!.compiler!.begun);
  }
  return waiting;
}

/** Takes back from its home all that a failed attempt alone has opened. */
export function withdraw(call: Call): void {
  const { attempts, home } = call.company!;
  const { graph } = attempts!;
  const family = compilersOf(call).map(({ begun }) => begun);
  const begun = family.flat();
  const borrowed = begun.filter(({ node, borrowers }) =>
    node.index in call.values &&
    [...borrowers].some((each) => !family.includes(each))
  ).map(({ node }) => node);
  const kept = graph.reach(borrowed);
  const dropped = new Set<Node>();
  for (const { node } of begun) {
    if (kept.has(node)) continue;
    dropped.add(node);
    graph.remove(node);
    releaseValue(attempts!, node.index);
    delete call.values[node.index];
  }
  extrasOf(home!).seen = undefined;
  moveResources(home!.cleanup, call.cleanup, dropped);
}

/** Its own, and those of the lazy eggs that its providers have hatched. */
function compilersOf({ detour, company }: Call): Compiler[] {
  return [detour!.compiler!, ...[...company!.helpers!].flatMap(compilersOf)];
}

/** Tells those who waited for an attempt how it ended. */
export function endAttempt(call: Call): void {
  const { attempts, bell } = call.company!;
  const { graph, begun, reads } = call.detour!.compiler!;
  const { step, cleanup } = call;
  const isOwnFault = step?.kind === "fault" && step.fault.isScoped;
  for (const { node } of begun) {
    if (graph.entryOf(node)) continue;
    attempts!.failures.set(node, isOwnFault ? TRY_AGAIN : cleanup.error);
  }
  // A nest would otherwise grow with every attempt.
  for (const { index } of reads) {
    if (index !== undefined) delete call.values[index];
  }
  if (cleanup.hasFailed) forgetIfWithdrawn(call);
  attempts!.count--;
  bell.ring();
}

/** A call may try a lazy egg any number of times, and must not grow with that. */
function forgetIfWithdrawn(call: Call): void {
  const compilers = compilersOf(call);
  const hasLeftNodes = compilers.some(({ begun, graph }) =>
    begun.some(({ node }) => graph.entryOf(node))
  );
  if (hasLeftNodes) return;
  for (const compiler of compilers) compiler.forget();
  call.company!.asker!.company?.helpers?.delete(call);
}

/**
 * Waits for a change in what others are opening. workerd takes a request for hung
 * unless it waits on a promise of the request that does the work.
 */
export function waitForOthers(
  { company, plan, taken }: Call,
): Promise<unknown> {
  const { bell, attempts } = company!;
  const owner = attempts?.graph.entryOf(plan.steps[taken]!.node)?.begunWith;
  const isOthers = owner && plan.steps[taken]!.kind === "wait";
  const ending = isOthers ? attempts!.endings.get(owner) : undefined;
  return ending ? Promise.race([bell.wait(), ending]) : bell.wait();
}

/** Gives a lazy egg its value: the function that hatches it. */
export function storeLazy(call: Call, step: LazyStep, run: Run): void {
  const home = homeOf(call);
  const args = freezeArguments(call);
  let hatching: Promise<[unknown]> | undefined;

  async function hatch(): Promise<unknown> {
    if (home.phase === "closing" || home.phase === "ended") {
      const reason = "it is lazy, and its call is over. Await it before then.";
      throw errorAt(step.node, "closed", reason);
    }
    hatching ??= tryToHatch();
    const [value] = await hatching;
    return value;
  }

  async function tryToHatch(): Promise<[unknown]> {
    try {
      admitAttempts(home);
      return await attempt(home, step, args, call, run);
    } catch (error) {
      noteProviderFailure(home, error);
      // Calls that race share this failure, and a later one tries again.
      await undefined;
      hatching = undefined;
      throw error;
    }
  }

  extrasOf(home).hasLazyEggs = true;
  store(call, step.node, hatch);
}

/**
 * An attempt may open what the call's plan has further on. So the call drops the
 * rest of its plan, and from here on compiles one step at a time.
 */
function admitAttempts(call: Call): void {
  const company = companyOf(call);
  if (company.attempts) return;
  const { plan } = call;
  const { after, point } = nextCheckpoint(call);
  const graph = new Graph(plan.size, true);
  company.attempts = createAttempts(graph, false);

  const detour = detourOf(call);
  detour.isPrivate = true;
  detour.compiler = createCompiler(call, graph, point);
  if (after === plan.steps.length) return;
  const { frame } = point;
  const pause = { kind: "pause", frame, node: frame.node, needs: [] } as const;
  const steps = [...plan.steps.slice(0, after), pause];
  call.plan = { ...plan, steps, checkpoints: [{ after: after + 1, point }] };
}
