/** Wiring that works, but may not do what was meant. */
import {
  type AskStep,
  type Frame,
  framesTo,
  type Given,
  type Input,
  Node,
  type Step,
  type Use,
} from "../../compile/mod.ts";
import {
  Declaration,
  type Parameter,
  type Recipe,
  type Sighting,
} from "../../discover/mod.ts";
import { itemsOf } from "../../list.ts";
import type { EggWarning } from "../types/mod.ts";

export class Warnings {
  /** By their messages, so that a shared provider is warned of once. */
  readonly all = new Map<string, EggWarning>();
  readonly #eggNames = new Set<string | undefined>();
  readonly #optionalNames = new Set<string | undefined>();
  #hasClash = false;

  /** Whether, by now, some optional name is also that of some egg. */
  noteNames(steps: readonly Step[]): boolean {
    for (const { frame } of steps.filter(({ kind }) => kind === "open")) {
      for (const { role, name, isOptional } of frame.recipe.parameters) {
        if (name === undefined) continue;
        if (role === "egg") this.#eggNames.add(name);
        else if (isOptional && frame.origin) this.#optionalNames.add(name);
        this.#hasClash ||= this.#eggNames.has(name) &&
          this.#optionalNames.has(name);
      }
    }
    return this.#hasClash;
  }

  ofUnseen({ node, question }: AskStep): void {
    const cause = question.trial
      ? "cannot be told from an ordinary default without a call"
      : "cannot be seen without a call";
    this.#add(
      "dynamic",
      node,
      question.parameter,
      `${cause}, so it was not checked.`,
    );
  }

  ofFrame(
    frame: Frame,
    given: Given,
    sightings: ReadonlyMap<Recipe, ReadonlyMap<Parameter, Sighting>>,
  ): void {
    for (
      const [parameter, { subject, again }] of sightings.get(frame.recipe) ?? []
    ) {
      if (providerOf(subject) === providerOf(again)) continue;
      this.#add(
        "dynamic",
        frame.node,
        parameter,
        "has a provider that is made anew in each call, so it keeps no state, is not shared and cannot be overridden. Make it once, outside the parameter list.",
      );
    }
    for (const use of itemsOf(frame.uses)) {
      if (use.parameter.role === "name") this.#ofUse(frame, use, given);
    }
  }

  #ofUse(frame: Frame, { parameter, place }: Use, given: Given): void {
    const { node } = frame;
    const { name, key, isOptional } = parameter;
    const isKeyGiven = place === "key" && given.has(0, name);
    // The usual case is settled without a look along the path.
    if (isKeyGiven && key !== undefined && !node.isStrict) return;

    const frames = framesTo(frame);
    const eggs = frames.flatMap(({ inputs }) => itemsOf(inputs)).filter(isEgg);
    const giver = eggs.findLast((egg) =>
      egg.source === place && egg.parameter.name === name
    );
    const root = frames[0].recipe;
    const positions = [
      ...eggs.map((egg) => egg.parameter),
      ...isKeyGiven
        ? []
        : root.parameters.filter(({ role }) => role === "name"),
    ].filter((each) => each.key === undefined);

    if (node.isStrict) {
      if (giver || !positions.some((each) => each.name === name)) return;
      const reason =
        "is also the name of a position, which gives no value in a strict call. Use a key or an Egg(…).";
      return this.#add("position", node, parameter, reason);
    }
    const isCaptured = place instanceof Node && !giver;
    if (isCaptured && isOptional) {
      const reason =
        `gives way to ${place.name}, an egg of another branch. Rename one, or make the function strict.`;
      this.#add("capture", node, parameter, reason);
    }
    const source = isCaptured ? findEggOf(place, frame) : giver;
    const isFound = place instanceof Node || place === "position" || isKeyGiven;
    const hangsOnPosition = isFound
      ? key === undefined || place === "position" || source?.key === undefined
      : key === undefined || positions.length > 0;
    if (hangsOnPosition) {
      const reason =
        "hangs on the name of a position, which a minifier changes. Use keys, or make the function strict.";
      this.#add("position", node, parameter, reason);
    }
  }

  #add(
    code: EggWarning["code"],
    node: Node,
    { name, binding }: Parameter,
    reason: string,
  ): void {
    const label = name ?? binding?.name ?? "a pattern";
    const message = `"${label}" of ${node.name} ${reason}`;
    if (this.all.has(message)) return;
    this.all.set(message, { code, path: node.path(), message });
  }
}

function isEgg({ parameter }: Input): boolean {
  return parameter.role === "egg" && !parameter.duty;
}

function findEggOf(source: Node, { origin }: Frame): Input | undefined {
  return itemsOf(origin!.hatched).findLast(({ input }) =>
    input.source === source
  )
    ?.input;
}

function providerOf(subject: unknown): unknown {
  return subject instanceof Declaration ? subject.provider : subject;
}
