/** What a signature should be, worked out from acorn's syntax tree. */
import type * as acorn from "acorn";
import { isSpelledEgg } from "../../../src/discover/builds/spelling.ts";
import type { CallSite } from "../../../src/read/signature.ts";
import { type Node, type TextOf, walk } from "./tree.ts";

export interface ExpectedBinding {
  name: string | undefined;
  variable: string | undefined;
  isRest: boolean;
  fallback: string;
  call: CallSite | undefined;
  runsCode: boolean;
  mayCallEgg: boolean;
  keys: ExpectedBinding[] | undefined;
}

/** A binding's variables, and those that evaluating it may read. */
export interface Usage {
  readonly declares: string[];
  readonly reads: string[];
}

/** Thrown for a key whose value only running the code would tell. */
export class ComputedKey extends Error {}

function identifiersIn(root: Node): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    if (node.type === "Identifier") names.push(node.name);
  });
  return names;
}

function declaredBy(node: Node | null): string[] {
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "AssignmentPattern":
      return declaredBy(node.left);
    case "RestElement":
      return declaredBy(node.argument);
    case "Property":
      return declaredBy(node.value);
    case "ArrayPattern":
      return node.elements.flatMap(declaredBy);
    case "ObjectPattern":
      return node.properties.flatMap(declaredBy);
    default:
      return [];
  }
}

function keyOf({ key, computed }: { key: Node; computed: boolean }): string {
  if (key.type === "Identifier" && !computed) return key.name;
  if (key.type === "Literal" && /string|number/.test(typeof key.value)) {
    return `${key.value}`;
  }
  if (key.type === "TemplateLiteral" && !key.expressions.length) {
    return key.quasis[0].value.cooked!;
  }
  throw new ComputedKey();
}

function lastOperand(node: Node): Node {
  if (node.type === "ParenthesizedExpression") {
    return lastOperand(node.expression);
  }
  return node.type === "SequenceExpression"
    ? lastOperand(node.expressions.at(-1)!)
    : node;
}

/** The variable or `this` that a chain of members and calls starts from. */
function rootOf(node: Node): string | undefined {
  switch (node.type) {
    case "Identifier":
      return node.name;
    case "ThisExpression":
      return "this";
    case "Super":
      return "super";
    case "MemberExpression":
      return rootOf(node.object);
    case "CallExpression":
      return rootOf(node.callee);
  }
}

function isPrimitive(node: Node): boolean {
  if (node.type === "UnaryExpression") {
    return "!+-".includes(node.operator) && isPrimitive(node.argument);
  }
  return node.type === "TemplateLiteral" ||
    node.type === "Literal" && node.raw !== "null";
}

function isLiteral(node: Node | null): boolean {
  if (node?.type === "ArrayExpression") return node.elements.every(isLiteral);
  if (node?.type === "ObjectExpression") {
    return node.properties.every((entry) =>
      entry.type === "Property" && isLiteral(entry.value)
    );
  }
  return !node || node.type === "Literal" || isPrimitive(node);
}

function mayTakeFunction(list: Node[]): boolean {
  return !list.slice(0, 2).some(isPrimitive) && !list.every(isLiteral);
}

function effectsOf(roots: (Node | null)[]) {
  const effects = { runsCode: false, mayCallEgg: false };
  for (const root of roots.filter((root) => root !== null)) {
    walk(root, (node) => {
      if (/^(?:Call|New|Import|TaggedTemplate)Expression/.test(node.type)) {
        effects.runsCode = true;
      }
      const isCall = node.type === "CallExpression" &&
          mayTakeFunction(node.arguments) ||
        node.type === "ImportExpression" &&
          mayTakeFunction([node.source, node.options ?? []].flat());
      if (isCall) effects.mayCallEgg = true;
      return !/Function|Class/.test(node.type);
    });
  }
  return effects;
}

/** The variable or `this` that a chain of fixed members starts from. */
function startOfMembers(node: Node): string | undefined {
  if (node.type === "ThisExpression") return "this";
  if (node.type === "Identifier") {
    return node.name === "arguments" ? undefined : node.name;
  }
  if (node.type !== "MemberExpression") return;
  const { object, property, computed } = node;
  const isFixed = !computed ||
    property.type === "Literal" &&
      !/^(?:null|true|false)$/.test(property.raw!) ||
    property.type === "TemplateLiteral" && !property.expressions.length;
  return isFixed ? startOfMembers(object) : undefined;
}

function hasOnlyFlags([, options, third]: Node[], textOf: TextOf): boolean {
  if (!options) return true;
  return !third && options.type === "ObjectExpression" &&
    options.properties.every((entry) =>
      entry.type === "Property" && !entry.computed &&
      /^(?:true|false|!0|!1)$/.test(textOf(entry.value)) &&
      /^["']?\w+["']?$/.test(textOf(entry.key))
    );
}

/** The defaults and computed keys of a pattern. */
function evaluatedBy(node: Node | null): Node[] {
  switch (node?.type) {
    case "AssignmentPattern":
      return [node.right, ...evaluatedBy(node.left)];
    case "RestElement":
      return evaluatedBy(node.argument);
    case "Property":
      return [...node.computed ? [node.key] : [], ...evaluatedBy(node.value)];
    case "ArrayPattern":
      return node.elements.flatMap(evaluatedBy);
    case "ObjectPattern":
      return node.properties.flatMap(evaluatedBy);
    default:
      return [];
  }
}

/** An argument, without its body if it is a function literal. */
function withoutBody(node: Node): Node[] {
  switch (node.type) {
    case "ParenthesizedExpression":
      return withoutBody(node.expression);
    case "SequenceExpression":
      return [
        ...node.expressions.slice(0, -1),
        ...withoutBody(node.expressions.at(-1)!),
      ];
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return node.params.flatMap(evaluatedBy);
    default:
      return [node];
  }
}

function usesArguments(
  [first, ...others]: Node[],
  declared: string[],
): boolean {
  let isRead = false;
  for (const root of first ? [...withoutBody(first), ...others] : []) {
    walk(root, (node) => {
      isRead ||= node.type === "ThisExpression" || node.type === "Super" ||
        node.type === "Identifier" &&
          (node.name === "arguments" || declared.includes(node.name));
    });
  }
  return isRead;
}

function callOf(
  node: Node,
  declared: string[],
  textOf: TextOf,
): CallSite | undefined {
  if (node.type !== "CallExpression") return;
  const head = lastOperand(node.callee);
  const root = rootOf(head);
  if (!root) return;

  const callee = textOf(head);
  const [first] = node.arguments;
  const isData = !mayTakeFunction(node.arguments) ||
    first.type === "ArrayExpression" ||
    /^(?:["'`/\d!]|-(?!-)|\.\d)/.test(textOf(first));
  const start = first && startOfMembers(first);
  const isReference = start && !declared.includes(start) &&
    hasOnlyFlags(node.arguments, textOf);
  const kind = start === "this"
    ? start
    : first?.type === "Identifier"
    ? "variable"
    : "member";
  return {
    callee,
    argument: first ? textOf(first) : "",
    isOpaque: root !== "this" && !declared.includes(root) &&
      !callee.includes("(") && !isData,
    reference: isReference ? kind : undefined,
    usesArguments: usesArguments(node.arguments, declared),
  };
}

/** Whether a pattern's own default may give this key a value. */
function mayGive(fallback: Node, name: string | undefined, textOf: TextOf) {
  return fallback.type !== "ObjectExpression" ||
    fallback.properties.some((entry) =>
      entry.type !== "Property" || entry.method || entry.kind !== "init" ||
      entry.computed || !/^[\w$]+$/.test(textOf(entry.key)) ||
      textOf(entry.key) === name
    );
}

/** The bindings, and the usage of each one that has no keys, in order. */
export function expectParameters({ params }: acorn.Function, textOf: TextOf) {
  const usages: Usage[] = [];
  const declared: string[] = [];
  let outerReads: string[] = [];

  function expect(node: Node, isKey: boolean): ExpectedBinding {
    const isRest = node.type === "RestElement";
    let target = node.type === "Property" ? node.value : node;
    if (target.type === "RestElement") target = target.argument;
    const written = target.type === "AssignmentPattern" ? target.right : null;
    const fallback = written && lastOperand(written);
    if (target.type === "AssignmentPattern") target = target.left;

    const isEmpty = fallback?.type === "ObjectExpression" &&
      !fallback.properties.length;
    const ownName = target.type === "Identifier" ? target.name : undefined;
    const hasKeys = target.type === "ObjectPattern" && !isKey && !isRest;
    const binding: ExpectedBinding = {
      name: node.type === "Property"
        ? keyOf(node as acorn.AssignmentProperty)
        : ownName,
      variable: ownName,
      isRest,
      ...effectsOf(hasKeys ? [written] : [written, target]),
      fallback: fallback ? isEmpty ? "empty" : "value" : "none",
      call: fallback ? callOf(fallback, declared, textOf) : undefined,
      keys: undefined,
    };
    if (written) outerReads.push(...identifiersIn(written));
    if (target.type === "ObjectPattern" && hasKeys) {
      binding.keys = target.properties.map((key) => expect(key, true));
      for (const key of binding.keys) {
        if (fallback && mayGive(fallback, key.name, textOf)) {
          key.call = undefined;
        }
      }
    } else {
      const declares = declaredBy(target);
      usages.push({
        declares,
        reads: [...outerReads, ...identifiersIn(target)],
      });
      declared.push(...declares);
      outerReads = [];
    }
    return binding;
  }

  return { bindings: params.map((node) => expect(node, false)), usages };
}

function isOwnScope({ type }: Node): boolean {
  return type !== "FunctionExpression" && type !== "FunctionDeclaration";
}

/** Whether it passes `arguments` only to a lowered body with no parameters. */
function isHandedToLoweredBody(node: Node, parent: Node, textOf: TextOf) {
  const list: Node[] = Object.values(parent)
    .find((field) => Array.isArray(field) && field.includes(node)) ?? [];
  const later = list.slice(list.indexOf(node) + 1);
  const body = later[later[0] && textOf(later[0]) === "void0" ? 1 : 0];
  return body?.type === "FunctionExpression" && !body.async &&
    !body.params.length;
}

export function expectForwards(fn: acorn.Function, textOf: TextOf): boolean {
  let forwards = fn.params.some(({ type }) => type === "RestElement");
  if (fn.type === "ArrowFunctionExpression") return forwards;
  walk(fn.body, (node, ancestors) => {
    forwards ||= node.type === "Identifier" && node.name === "arguments" &&
      !isHandedToLoweredBody(node, ancestors.at(-1)!, textOf);
    return isOwnScope(node);
  });
  return forwards;
}

/** Whether an error at `child` is received by `parent`. */
function receives(parent: Node, child: Node): boolean {
  if (parent.type === "TryStatement") {
    return child === parent.block ||
      child === parent.handler && !!parent.finalizer;
  }
  const statements: (Node | null | undefined)[] =
    parent.type === "BlockStatement"
      ? parent.body
      : parent.type === "ForOfStatement"
      ? [parent.left]
      : parent.type === "ForStatement"
      ? [parent.init]
      : [];
  return statements.some((each) =>
    each?.type === "VariableDeclaration" && each.kind.endsWith("using") &&
    each.start <= child.start
  );
}

/** The generator that a compiler's helper turns into an async one, if any. */
function loweredIn({ body }: acorn.Function, textOf: TextOf) {
  const [first] = body.type === "BlockStatement" ? body.body : [];
  let call: Node | null | undefined = first?.type === "ReturnStatement"
    ? first.argument
    : null;
  if (call?.type !== "CallExpression") return;
  const outer = call;
  const { callee } = call;
  const inner = callee.type === "MemberExpression" ? callee.object : callee;
  if (inner.type === "CallExpression") call = inner;
  const last = call.arguments.at(-1);
  const isHelper =
    /async_?generator|(?:^|\.)[\w$]{1,2}\)?$/i.test(textOf(call.callee)) &&
    (call !== outer || call.arguments[0]?.type === "ThisExpression");
  if (isHelper && last?.type === "FunctionExpression") return last;
}

/** The same, where a minifier has inlined the helper. */
function inlinedIn({ body }: acorn.Function) {
  const statements = body.type === "BlockStatement" ? body.body : [];
  const exit = statements.find(({ type }) => type === "ReturnStatement");
  let found: acorn.Function | undefined;
  if (!exit) return;
  walk(exit, (node) => {
    const value = node.type === "AssignmentExpression" && node.right;
    if (value && value.type === "FunctionExpression") {
      if (value.generator && !value.async && !value.id) found ??= value;
    }
    return node.type !== "ObjectExpression" && isOwnScope(node);
  });
  return found;
}

export function expectUnguarded(
  outer: acorn.Function,
  textOf: TextOf,
): boolean {
  const fn = outer.generator || outer.type === "ArrowFunctionExpression"
    ? outer
    : loweredIn(outer, textOf) ?? inlinedIn(outer);
  if (!fn?.generator) return false;
  let cannotCatch = true;
  walk(fn.body, (node, ancestors) => {
    if (node.type !== "YieldExpression") return isOwnScope(node);
    const isReceived = ancestors.some((parent, at) =>
      receives(parent, ancestors[at + 1] ?? node)
    );
    if (isReceived || node.delegate) cannotCatch = false;
  });
  return cannotCatch;
}

export function isEggCall(node: Node, textOf: TextOf): boolean {
  return node.type === "CallExpression" &&
    isSpelledEgg(textOf(lastOperand(node.callee)));
}
