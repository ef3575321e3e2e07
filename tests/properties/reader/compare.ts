import { isDeepStrictEqual } from "node:util";
import type * as acorn from "acorn";
import { cannotCatchWhenLowered } from "../../../src/discover/builds/lowered.ts";
import { spellsEgg } from "../../../src/discover/builds/spelling.ts";
import {
  type Binding,
  readSignature,
  type Signature,
} from "../../../src/read/signature.ts";
import {
  ComputedKey,
  type ExpectedBinding,
  expectForwards,
  expectParameters,
  expectUnguarded,
  isEggCall,
  type Usage,
} from "./oracle.ts";
import { type Node, type Tree, walk } from "./tree.ts";

/** A function or class in a tree. */
export interface Sample {
  /** What `Function.prototype.toString` would give. */
  readonly source: string;
  readonly isClass: boolean;
  /** The function itself, or the class's constructor if it has one. */
  readonly fn: acorn.Function | undefined;
  /** Left open where it only looks called: `f(a.Egg)(b)`, `function Egg() {}`. */
  readonly spellsEgg: boolean | undefined;
}

export type Verdict =
  | { kind: "same" | "computed key" }
  | { kind: "refused" | "different"; detail: string };

function isMethod(node: Node | undefined) {
  return node?.type === "MethodDefinition" ||
    node?.type === "Property" && (node.method || node.kind !== "init");
}

export function samplesOf({ root, source, textOf, tokensIn }: Tree): Sample[] {
  const eggCalls: number[] = [];
  walk(root, (node) => {
    if (isEggCall(node, textOf)) eggCalls.push(node.start);
  });

  const samples: Sample[] = [];
  function add(start: number, end: number, isClass: boolean, fn?: Node): void {
    const isOpen = source.slice(start, end).includes("Egg") &&
      /Egg\d*(?:["'\])]+\(|\([^"]*\)\{)/.test(textOf({ start, end }));
    samples.push({
      source: source.slice(start, end),
      isClass,
      fn: fn as acorn.Function | undefined,
      spellsEgg: eggCalls.some((at) => start <= at && at < end) ||
        (isOpen ? undefined : false),
    });
  }
  const isConstructor = (node: Node): node is acorn.MethodDefinition =>
    node.type === "MethodDefinition" && node.kind === "constructor";

  walk(root, (node, ancestors) => {
    const parent = ancestors.at(-1) as acorn.MethodDefinition;
    if (node.type === "ClassDeclaration" || node.type === "ClassExpression") {
      add(
        node.start,
        node.end,
        true,
        node.body.body.find(isConstructor)?.value,
      );
    } else if (!node.type.includes("Function")) return;
    else if (!isMethod(parent) || parent.value !== node) {
      add(node.start, node.end, false, node);
    } else if (parent.kind !== "constructor") {
      // The source of a static method begins after `static`.
      const head = tokensIn(parent.start, node.start + 1);
      add(head[parent.static ? 1 : 0].start, node.end, false, node);
    }
  });
  return samples;
}

/** Whether no gap lies between the parameter list's start and the token after. */
function expectCompact(fn: acorn.Function, { tokensIn, source }: Tree) {
  const head = tokensIn(fn.start, fn.body.start + 1);
  if (fn.type === "ArrowFunctionExpression") head.pop();
  const text = ({ start, end }: acorn.Token) => source.slice(start, end);
  const hasParentheses = text(head.at(-2)!) === ")";
  const start = hasParentheses
    ? head.findIndex((token) => text(token) === "(")
    : -2;
  return head.slice(start).every((token, at, list) =>
    !at || list[at - 1].end === token.start
  );
}

function plain(binding: Binding): ExpectedBinding {
  const {
    callees: _callees,
    endsAt: _endsAt,
    usedAt: _usedAt,
    keys,
    ...facts
  } = binding;
  return { ...facts, keys: keys?.map(plain) };
}

/** Whether the reader knows of each read of an earlier binding by a default. */
function notesEveryUse({ parameters }: Signature, usages: Usage[]): boolean {
  const bindings = parameters.flatMap((each) => each.keys ?? each);
  return usages.every(({ reads }, reader) =>
    usages.slice(0, reader).every(({ declares }, at) =>
      !declares.some((name) => reads.includes(name)) ||
      bindings[at].usedAt < bindings[reader].endsAt
    )
  );
}

export function compare(sample: Sample, tree: Tree): Verdict {
  const { fn, source, isClass } = sample;
  let expected: ReturnType<typeof expectParameters> | undefined;
  try {
    expected = fn && expectParameters(fn, tree.textOf);
  } catch (error) {
    if (!(error instanceof ComputedKey)) throw error;
  }
  const isReadable = !fn || !!expected;

  let signature: Signature;
  try {
    signature = readSignature(source);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return isReadable
      ? { kind: "refused", detail: error.message }
      : { kind: "computed key" };
  }
  if (!isReadable) return { kind: "different", detail: "read a computed key" };

  const cannotCatch = !!fn && expectUnguarded(fn, tree.textOf);
  const wanted = {
    kind: isClass ? "class" : "function",
    parameters: expected?.bindings ?? [],
    forwards: !fn || expectForwards(fn, tree.textOf),
    cannotCatch: cannotCatch && fn.generator,
    cannotCatchWhenLowered: cannotCatch && !fn.generator,
    spellsEgg: !!fn && (sample.spellsEgg ?? spellsEgg(signature)),
    isCompact: !!fn && expectCompact(fn, tree),
  };
  const actual = {
    ...signature,
    parameters: signature.parameters.map(plain),
    spellsEgg: spellsEgg(signature),
    cannotCatchWhenLowered: cannotCatchWhenLowered(source),
  };
  for (const field of Object.keys(wanted) as (keyof typeof wanted)[]) {
    if (isDeepStrictEqual(actual[field], wanted[field])) continue;
    const [got, due] = [actual, wanted].map((it) => JSON.stringify(it[field]));
    return { kind: "different", detail: `${field} is ${got}, not ${due}` };
  }
  return notesEveryUse(signature, expected?.usages ?? [])
    ? { kind: "same" }
    : { kind: "different", detail: "a use of a parameter is missed" };
}
