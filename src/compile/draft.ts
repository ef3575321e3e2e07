import type { Frame, Point } from "./frame.ts";
import type { Node } from "./node.ts";
import type { Checkpoint, NodeStep, Read, Step } from "./plan.ts";

/** A plan in the making. */
export class Draft {
  readonly steps: Step[] = [];
  readonly reads: Read[] = [];
  readonly assumptions: (() => boolean)[] = [];
  readonly checkpoints: Checkpoint[] = [];
  isReusable = true;

  /** Whether it has a step after which nothing can be known yet. */
  get hasEnded(): boolean {
    return ENDINGS.includes(this.steps.at(-1)?.kind);
  }

  get hasNewSteps(): boolean {
    return this.steps.length > (this.checkpoints.at(-1)?.after ?? 0);
  }

  add(kind: NodeStep["kind"], node: Node, frame: Frame): void {
    const needs = kind === "spare" || kind === "pause" ? [] : [node];
    this.steps.push({ kind, node, frame, needs });
  }

  mark(point: Point): void {
    this.checkpoints.push({ after: this.steps.length, point });
  }
}

const ENDINGS: readonly unknown[] = ["finish", "ask", "fault", "pause"];
