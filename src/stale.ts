import { type Frame, invoke } from "./frame.ts";
import type { Link, Task } from "./task.ts";
import { ignore } from "./values.ts";

/**
 * An egg that was taken on trust may have failed only because its variable now
 * holds another provider. To find out, each dependant is asked for that egg.
 */
export function findStale(frame: Frame, failed: Task): Link | undefined {
  for (const link of failed.ancestry().reverse()) {
    const { owner, expected } = link;
    if (!expected) continue;
    try {
      ignore(invoke(frame, owner, { ready: owner.links.indexOf(link) }));
    } catch {
      // Another default threw. The first error stands.
      return;
    }
    const { request, stale = link } = frame.suspension ?? {};
    if (request?.[0] !== expected) return stale;
  }
}

/** Takes out the finished task, if any, that did just what `task` would do. */
export function takeTwin(
  finished: Task[],
  task: Task,
  values: unknown[],
): Task | undefined {
  const received = ({ egg, links, inputs }: Task): unknown[] => [
    egg.provider,
    ...[...links, ...inputs].map(({ index }) => values[index]),
  ];
  const at = finished.findIndex((other) => {
    const [theirs, ours] = [other, task].map(received);
    return theirs.length === ours.length &&
      theirs.every((value, at) => Object.is(value, ours[at]));
  });
  return at < 0 ? undefined : finished.splice(at, 1)[0];
}
