// Source that is one character away from meaning something else.
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  compact,
  initializesFirst,
  readBodyCalls,
  readSignature,
} from "../../src/read/signature.ts";
import { check } from "./check.ts";

const namesOf = (source: string) =>
  readSignature(source).parameters.flatMap((each) => each.keys ?? each)
    .map(({ name }) => name);
const bindingOf = (value: string) =>
  readSignature(`(own, x = ${value}) => {}`).parameters[1];
const callOf = (value: string) => bindingOf(value).call;

describe("splitting source", () => {
  it("keeps each literal whole", () => {
    const literals = [
      ...['"a b\\" c d\\" e f"', "'a b\\' c d\\' e f'", '""', "''"],
      ...["`a b\\` c d$ e f`", "`a ${b} c ${d} e`", "`\\${ a }`", "``"],
      ...["/a b\\/ c/", "/[ab /] c/gi", "/[\\] /] c/", "/[] a/"],
    ];
    for (const literal of literals) {
      assertEquals(compact(`f( ${literal} , 1 )`), `f(${literal},1)`);
    }
  });

  it("takes a slash after a literal, a flag or a number for a division", () => {
    check(
      (value) => namesOf(`(a = ${value} / 2, b = 1 / 2) => {}`),
      ["a", "b"],
      ...["/x/gi", "1.", ".5", "1e3", "x--", "begin", "inside", "'x'"],
    );
    check(namesOf, ["a", "b"], "(a = () => { x / 2 }, b = 1 / 2) => {}");
  });

  it("takes one after a keyword or an operator for a regular expression", () => {
    check(
      (code) => namesOf(`(a = () => { ${code} /[)]/ }, b) => {}`),
      ["a", "b"],
      ...["", "return", "x =", "x +", "x ?", "x;", "while (x)", "else"],
    );
  });

  it("decodes every escape of a key", () => {
    const keyOf = (key: string) => namesOf(`({ ${key}: x }) => {}`)[0];
    check(keyOf, "\u{10ffff}", '"\\u{10ffff}"');
    check(keyOf, "\b\f\n\r\t\v", '"\\b\\f\\n\\r\\t\\v"');
    check(keyOf, "ab", "\\u{61}\\u{62}", "a\\u{000062}", '"a\\\nb"');
    check(keyOf, "100", "100", "1e2", "[100]");
    check(keyOf, "0", "0", "0.0");
    check(keyOf, "$é", "$é");
  });

  it("reads brackets as deep as code has them", () => {
    const nested = "[".repeat(999) + "]".repeat(999);
    assertEquals(namesOf(`(a) => ${nested}`), ["a"]);
    assertEquals(namesOf(`(a) => [${"[],".repeat(1100)}]`), ["a"]);
  });

  it("says why it refuses", () => {
    const reasonFor = (source: string) =>
      assertThrows(() => readSignature(source), SyntaxError).message;
    check(reasonFor, "a key is computed", "({ [key]: x }) => {}");
    check(
      reasonFor,
      "its source is not understood",
      ...["(a b) => {}", "() => /* open", "() => a /* open", "() => /* a / b"],
    );
  });
});

describe("the head of a function", () => {
  it("is native only if that is all of its body", () => {
    const kindOf = (source: string) => readSignature(source).kind;
    check(
      kindOf,
      "native",
      "function () {[native code]}",
      "f() { [native code] }\n",
    );
    check(
      kindOf,
      "function",
      "function () { return class {} }",
      "() => class {}",
    );
  });

  it("shows nothing of a native function", () => {
    assertEquals(readSignature("function max() { [native code] }"), {
      kind: "native",
      parameters: [],
      forwards: true,
      cannotCatch: false,
      callees: [],
      isCompact: false,
    });
  });

  it("is a constructor's only under just that name", () => {
    check(
      (member) => namesOf(`class { ${member} constructor(db) {} }`),
      ["db"],
      ...["reconstructor(x) {}", "constructors(x) {}", "static a = 1;"],
      ...["static get constructor() {}", "static *constructor(x) {}"],
      ...["a = function* constructor(x) {};", "static;"],
      ...["a = constructor(x);", "a = class constructor { b };"],
    );
  });

  it("makes no constructor an unguarded generator", () => {
    const { cannotCatch } = readSignature("class { constructor() {} }");
    assertEquals(cannotCatch, false);
  });
});

describe("the fields of a class", () => {
  const runsFirst = (members: string) =>
    initializesFirst(`class { ${members} }`);

  it("run before its parameters if they may run code", () => {
    check(runsFirst, true, "a = f()", "a = 1; b = c", 'a = "x" + f()');
    check(runsFirst, true, "static a; b = f()", "a = true && f();");
    check(initializesFirst, true, "class Named { a = f() }");
  });

  it("do not if they are literals, static or a subclass's", () => {
    check(runsFirst, false, "", "a", "a = 1", "a = null; b = true; c = 'x';");
    check(runsFirst, false, "static name = f()", "m(a = f()) { a = f() }");
    check(initializesFirst, false, "class extends A { a = f() }");
  });
});

describe("a call", () => {
  it("may have a callee that starts like a keyword", () => {
    const calleeOf = (callee: string) => callOf(`${callee}(a)`)?.callee;
    for (const callee of ["newEgg", "imports.Egg", "a.b.c", "load(a)[0]"]) {
      assertEquals(calleeOf(callee), callee);
    }
    check(
      calleeOf,
      undefined,
      "import",
      "typeof a",
      "a + b",
      "[a]",
      "a ? b : c",
    );
  });

  it("may have an argument that starts like one", () => {
    const referenceOf = (argument: string) =>
      callOf(`f(${argument})`)!.reference;
    check(referenceOf, "variable", "newDb", "nullable", "imports");
    check(referenceOf, "member", 'a["b.#c"]');
    check(
      referenceOf,
      undefined,
      "a + b",
      "a`b`",
      "new A",
      "import.meta",
      "[a]",
      "a.b[c]",
    );
  });

  it("is opaque only if it could take a provider and options", () => {
    const isOpaque = (list: string) => callOf(`f(${list})`)!.isOpaque;
    check(isOpaque, true, "a, b", "a, [b]", "a, { b: 1 }", "a[0]");
    check(isOpaque, false, "a, 1", "a, !0", "() => {}, 'f'", "{ max: 3 }");
    check(isOpaque, false, "[a], b", "'a', b", "-a");
  });

  it("has literal options only if each entry is a whole flag", () => {
    const referenceWith = (entry: string) =>
      callOf(`f(a, { ${entry} })`)!.reference;
    check(referenceWith, "variable", "'lazy': true");
    check(referenceWith, undefined, "a: b ? c : true", "a: false || b");
  });

  it("counts for a key that nothing else gives a value", () => {
    const calleeOf = (list: string) =>
      readSignature(`(${list}) => {}`).parameters[0].keys![0].call?.callee;
    check(calleeOf, "f", "{ db = f(a) }", "{ db = f(a) } = { other: 1 }");
  });

  it("reads no parameter that is only a key or part of a name", () => {
    const usesArguments = (list: string) => callOf(`f(${list})`)!.usesArguments;
    check(
      usesArguments,
      false,
      "g({ a, own: 1 })",
      "thistle",
      "is_this",
      "()",
    );
    check(
      usesArguments,
      false,
      "(a, b, () => own)",
      "async (a) => own",
      "a => (b = own)",
    );
    check(usesArguments, true, "g(a, own)", "g(a ? own : b)", "(a, own)");
    check(usesArguments, true, "(() => 1) || own", "function () {}.bind(own)");
    check(
      usesArguments,
      true,
      "async (a = own) => a",
      "function f(a = own) {}",
    );
  });
});

describe("an expression", () => {
  const mayCallEgg = (value: string) => bindingOf(value).mayCallEgg;

  it("goes on after an arrow's body ends", () => {
    check(
      mayCallEgg,
      true,
      "a ? () => b ?? c : f(x)",
      "a ? () => b?.c : f(x)",
      "a ? async () => b ? c : d : f(x)",
      "a ? async function () {} : f(x)",
      "[class {}, f(x)]",
      "f(x) + new F",
      "{ function: f(x) }",
    );
    check(
      mayCallEgg,
      false,
      "() => a ? b : f(x)",
      "() => a ? b ? c : d : f(x)",
    );
    check(
      mayCallEgg,
      false,
      "async function (a = f(x)) {}",
      "async long => f(x)",
    );
  });

  it("runs nothing for new.target or a key named new", () => {
    const runsCode = (value: string) => bindingOf(value).runsCode;
    check(runsCode, false, "new.target", "{ new: 1 }", "{ a, new() {} }");
    check(runsCode, true, "new (F)", "a + new F");
  });
});

describe("a body", () => {
  it("forwards arguments that only look unused", () => {
    const forwards = (body: string) =>
      readSignature(`f() { ${body} }`).forwards;
    check(forwards, true, "g(arguments, h())", "g(arguments, a ? b : c)");
    check(forwards, true, "g(arguments[0], function () {})");
    check(forwards, false, "g(this, arguments, function () {})");
    check(forwards, false, "g(this, arguments, function* () {})");
    assertEquals(readSignature("() => arguments").forwards, false);
  });

  it("leaves a nested generator's guard to that generator", () => {
    const cannotCatch = (body: string) =>
      readSignature(`function* () { ${body} }`).cannotCatch;
    check(
      cannotCatch,
      true,
      "yield function* () { yield* a }",
      "yield { a, async *inner() { yield* a } }",
      "yield class { static *inner() { yield* a } }",
      "using(a); yield",
    );
    check(cannotCatch, false, "function* g() {} if (a) { yield* b }");
    check(cannotCatch, false, "a; function* g() {} { yield* b }");
  });

  it("has no call in a statement's head, a group or a new", () => {
    const callees = (body: string) =>
      readBodyCalls(`() => { ${body} }`).map(({ callee }) => callee);
    check(callees, [], "if (a) b", "(a)", "new a.B(c)", "[a](b)", "a[b]");
    check(callees, ["a.b.c"], "a.b.c(d)", "x = a.b.c(d)", "new F(a.b.c(d))");
  });
});
