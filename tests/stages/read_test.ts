// Source is given as text, so that no compiler can change what is read.
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  isSpelledEgg,
  mayBeEgg,
  spellsEgg,
} from "../../src/discover/builds/spelling.ts";
import {
  type Binding,
  type CallSite,
  compact,
  readBodyCalls,
  readSignature,
  type Signature,
} from "../../src/read/signature.ts";
import { check } from "./check.ts";

function sketch({ name = "_", isRest, keys, fallback }: Binding): string {
  const target = keys ? `{${keys.map(sketch).join(" ")}}` : name;
  const suffix = { none: "", empty: "={}", value: "=" }[fallback];
  return (isRest ? "..." : "") + target + suffix;
}

function parametersOf(source: string): string {
  return readSignature(source).parameters.map(sketch).join(" ");
}

function field<K extends keyof Signature>(key: K) {
  return (source: string) => readSignature(source)[key];
}

function refuses(...sources: string[]) {
  for (const source of sources) {
    assertThrows(() => readSignature(source), SyntaxError);
  }
}

describe("reading parameters", () => {
  it("finds them in every kind of function", () => {
    check(
      parametersOf,
      "db",
      "db => (other) => {}",
      "async db => db",
      "async (db,) => {}",
      "function (db) {}",
      "async function* name(db) {}",
      "*[key(other)](db) {}",
      '"a (name)"(db) {}',
      "set #name(db) {}",
      "class(db) {}",
    );
    check(parametersOf, "async", "async => 1");
    check(parametersOf, "", "() => {}");
  });

  it("reads patterns, defaults and rest", () => {
    check(
      parametersOf,
      "a b= _ {c d= e f= ...g}={} ..._",
      "(a, b = {a}, [x, y], { c, d: z = 1, e: { w }, f = [], ...g } = {}, ...{ length }) => {}",
    );
    check(parametersOf, "{a}={}", "({ a } = (count[0]++, {})) => {}");
  });

  it("knows the variable that each one binds", () => {
    const variablesOf = (source: string) =>
      readSignature(source).parameters.flatMap((each) => each.keys ?? each)
        .map(({ variable }) => variable);
    check(
      variablesOf,
      ["a", "e", "id", undefined, "more", undefined],
      "(a, { db: e = 1, id, deep: { b }, ...more }, [c]) => {}",
    );
  });

  it("sees a use behind an optional chain", () => {
    const isUsed = (value: string) =>
      readSignature(`(a, b = ${value}) => {}`).parameters[0].usedAt < Infinity;
    check(isUsed, true, "x?.[a]", "x?.(a)");
    check(isUsed, false, "x?.a");
  });

  it("reads a key however it is written", () => {
    check(
      parametersOf,
      "{dé}",
      ...[
        "dé",
        "d\\u00e9",
        "\\u{64}é: x",
        "'d\\xe9': x",
        '"\\d\\\r\né": x',
        '["dé"]: x',
        "[`dé`]: x",
      ].map((key) => `({ ${key} }) => {}`),
    );
    check(
      parametersOf,
      "{a\tb 16 0.5}",
      '({ "a\\tb": a, 0x10: b, .5: c }) => 0',
    );
  });

  it("refuses a key whose value it cannot know", () => {
    refuses(
      ...[
        "[key]",
        '["a" + b]',
        "[`a${b}`]",
        "[/a/]",
        "010",
        "1n",
        "1e+3",
        '"\\1"',
      ]
        .map((key) => `({ ${key}: x }) => {}`),
    );
  });

  it("is not misled by comments, strings, templates or slashes", () => {
    check(
      parametersOf,
      "a= b",
      ...[
        "/* , c) */ 1 // , d)\r\n",
        `"\\", c)" + '\\', c)'`,
        "`, c) $ \\` ${`${{ a: '}' }.a}`}, d)`",
        "/[/,)]\\/, c/g",
        "typeof /, c/",
        "[.../, c/.exec(x)]",
        "`${/[}`]/}`",
        "() => { if (x) /[)]/; for await (x of y) /[)]/; {} /[)]/ }",
      ].map((value) => `(a = ${value}, b) => {}`),
    );
    check(
      parametersOf,
      "a= b=",
      ...["x", "1", "x++", "x[0]", "(x)", "{}", "`x`", "x.in", "x. if(y)"]
        .map((value) => `(a = ${value} / 2, b = 1 / 2) => {}`),
    );
  });

  it("notes where a default first looks at an earlier value", () => {
    const [a, b, pattern, last] =
      readSignature("(a, b, [c = b], d = `${a}` + x.b) => {}").parameters;
    const usedBy = ({ endsAt }: Binding) =>
      [a, b, pattern].map(({ usedAt }) => usedAt < endsAt);
    assertEquals(usedBy(b), [false, false, false]);
    assertEquals(usedBy(pattern), [false, true, true]);
    assertEquals(usedBy(last), [true, true, true]);
  });

  it("does not trip over brackets where a value or a name is due", () => {
    check(parametersOf, "a=", "(a = ()) => {}", "(a = [b, => c]) => {}");
    check(parametersOf, "", "class { (a) {} }");
  });

  it("refuses what is no function", () => {
    refuses(
      ...["name", "(a:) => {}", "(a b) => {}", "(\\u{110000}) => {}"],
      ...["(", ")", "[}", '"', "/*", "/", "`", "`${", "[".repeat(100_000)]
        .map((text) => `() => ${text}`),
    );
  });
});

describe("reading classes and natives", () => {
  it("finds the constructor", () => {
    check(
      parametersOf,
      "db",
      "class { constructor(db) {} }",
      "class A extends mix(class { constructor(x) {} }) { 'constructor'(db) {} }",
      "@sealed class { other(x) {} \\u0063onstructor(db) {} }",
      "class { static constructor(x) {} static async *constructor(x) {} constructor(db) {} }",
      "class { a = function constructor(x) {}; b = c.constructor(x); constructor(db) {} }",
    );
  });

  it("tells the kinds apart", () => {
    check(field("kind"), "class", "class {}", "class { constructor() {} }");
    check(field("kind"), "native", "function max() {\n  [native code]\n}");
    check(field("kind"), "function", "() => '{ [native code] }'", "class() {}");
  });
});

describe("reading what a default runs", () => {
  it("lists what each default calls, in function literals too", () => {
    const { parameters } = readSignature(
      "(a = f(x), b = (() => lib.g(x))(), c = 1) => h(a)",
    );
    assertEquals(parameters.map(({ callees }) => callees.includes("f")), [
      true,
      false,
      false,
    ]);
    assertEquals(parameters.map(({ callees }) => callees.includes(".g")), [
      false,
      true,
      false,
    ]);
    assertEquals(parameters[2].callees, []);
  });

  const effectsOf = (
    { runsCode, mayCallEgg }: Binding,
  ) => [runsCode, mayCallEgg];
  const ofList = (list: string) =>
    effectsOf(readSignature(`(${list}) => {}`).parameters[0]);
  const ofValue = (value: string) => ofList(`a = ${value}`);

  it("sees a call with an argument wherever it is evaluated", () => {
    check(
      ofValue,
      [true, true],
      ...["f(x)", "f(x).id", "[{ a: f(x) }]", "`${a}${f(x)}`", "f?.(x)"],
      ...["a?.[f(x)]", "new F(f(x))", "new F(a).b(c)", "new F + f(x)"],
      ...["a ? () => b : f(x)", "[() => a, f(x)]", "{ [f(x)]() {} }"],
      ...["function () {}(x)", "(() => {})(x)", "{ class: f(x), new: 1 }"],
    );
  });

  it("tells other code from such a call", () => {
    check(
      ofValue,
      [true, false],
      ...["f()", "new F", "new a.F(x)", "new new F(a)(b)", "tag`a${b}`"],
    );
  });

  it("sees nothing run in plain values, functions and classes", () => {
    check(
      ofValue,
      [false, false],
      ...["1", "a.new", "(a) + (b)", "typeof (a)", "`${a}${b}`", "'f(x)'"],
      ...[
        "() => f(x)",
        "async (b = f(x)) => new F()",
        "function* g(b) { f(x) }",
      ],
      ...["b => b ?? c?.d ? f(x) : f(y)", "{ m(b) { f(x) }, new() {} }"],
      "class extends f(x) { a = f(x) }",
    );
  });

  it("counts a pattern's defaults, unless they are listed as keys", () => {
    check(ofList, [true, true], "[a = f(x)]", "...{ a = f(x) }", "{} = f(x)");
    check(ofList, [false, false], "{ a = f(x) }", "{ a = f(x) } = {}");
    const ofKey = (list: string) =>
      effectsOf(readSignature(`(${list}) => {}`).parameters[0].keys![0]);
    check(
      ofKey,
      [true, true],
      ...["{ a: { b = f(x) } }", "{ a: { [f(x)]: b } }", "{ a = f(x) } = all"],
    );
    check(ofKey, [false, false], "{ a } = f(x)");
  });
});

describe("reading calls", () => {
  const callOf = (value: string) =>
    readSignature(`(own, x = ${value}) => {}`).parameters[1].call;
  const fact = <K extends keyof CallSite>(key: K) => (list: string) =>
    callOf(`f(${list})`)![key];

  it("reads a default that is a call as a whole", () => {
    check(
      callOf,
      {
        callee: "Egg",
        argument: "getDb",
        isOpaque: true,
        reference: "variable",
        usesArguments: false,
      },
      "Egg(getDb)",
      "(count++, (0, Egg)(getDb,))",
    );
    check(
      callOf,
      undefined,
      ...["f", "(f)", "f(x).y", "!f(x)", "a || f(x)", "new F(x)", "void (x)"],
    );
  });

  it("tells what kind of reference the first argument is", () => {
    check(
      fact("reference"),
      "this",
      "this",
      'this.a["b c"]',
      "this.a[`b c`]",
      "this.#a",
    );
    check(fact("reference"), "member", "list[0]", "a.b.c", "a.#b", 'a["\\0"]');
    check(
      fact("reference"),
      undefined,
      ...[
        "",
        "own",
        "own.a",
        "a?.b",
        "a[b]",
        "a[`${b}`]",
        "a.b()",
        "()=>1",
        "1",
      ],
      ...["null", "super.a", "arguments[0]", "...a", "void [0]"],
    );
  });

  it("takes it for one only if any options are literal", () => {
    check(
      fact("reference"),
      "variable",
      ...["a", "a,", "a, {}"],
      "a, { useCache: false, dispose: true }",
      'a, { "useCache": !1, dispose: !0, },',
    );
    check(
      fact("reference"),
      undefined,
      ...["a, b", "a, { b }", "a, { b: 1 }", "a, { ...b }", "a, {}, b"],
      ...["a, { b: true && c }", "a, { [b]: true }"],
    );
  });

  it("sees the arguments read something of the call", () => {
    check(
      fact("usesArguments"),
      true,
      ...["own", "g(own.a)", "a?.[own]", "this.a", "super.a", "arguments[0]"],
      ...["a, { own }", "`${own}`", "a ? own : b", "g(() => own)"],
      ...["(a = own) => a", "function ({ a: [b = this.c] }) {}"],
      ...["() => 1, own", "(own, () => 1)", "class { a = own }"],
    );
    check(
      fact("usesArguments"),
      false,
      ...["", "a.own", "g({ own: 1 })", "'own'", "() => own", "(() => own)"],
      ...["async function (a) { this.b(own) }", "own => own", "({ own }) => 1"],
    );
  });

  it("takes only the variables of a nested pattern for parameters", () => {
    const readsCallAfter = (pattern: string) =>
      readSignature(`(${pattern}, x = Egg(db)) => {}`).parameters[1].call!
        .usesArguments;
    check(readsCallAfter, false, "[a = db]", "{ a: { db: b, [db]: c } }");
    check(readsCallAfter, true, "[, ...db]", "{ a: { b: [db] } }");
  });

  it("suspects a call that could be Egg under another name", () => {
    const calleeOf = (value: string) => callOf(value)!.callee;
    check(calleeOf, "a.b[0]", "a . b[0](c)", "(0, a.b[0])([c, d][e])");
    const isOpaque = (value: string) => callOf(value)!.isOpaque;
    check(isOpaque, true, "a.b[0](c)", "f([c, d][e])");
    check(isOpaque, false, 'load("x").Egg(c)');
    const isSuspect = (value: string) => mayBeEgg(callOf(value)!);
    check(isSuspect, true, "f(x)", 'load("x").Egg(c)', "Egg()");
    check(
      isSuspect,
      false,
      ...["f()", "f(1)", "f([x])", "f(!0)", "own(x)", "this.f(x)", "f(x)(y)"],
    );
  });

  it("counts a key's call only if the pattern's default leaves the key out", () => {
    const isCounted = (value: string) =>
      !!readSignature(`({ db = Egg(getDb) } = ${value}) => {}`)
        .parameters[0].keys![0].call;
    check(isCounted, true, "{}", "{ a, b: 1 }", "(count++, { a })");
    check(isCounted, false, "all", "{ db }", "{ ...all }", "{ get db() {} }");
  });

  it("knows how compilers spell Egg", () => {
    check(isSpelledEgg, true, "Egg", "Egg2", "Egg$1", "a.Egg", 'a["Egg"]');
    check(isSpelledEgg, false, "hatchEgg", "Eggs", "Egg.override");
    const spells = (text: string) => spellsEgg(readSignature(`() => ${text}`));
    check(spells, true, "[Egg(a)]", "(0, a.Egg)(b)", 'Object(a["Egg"])(b)');
    check(spells, false, "new Egg(a)", "'Egg(a)'", "f(Egg)");
  });

  it("lists each callee once", () => {
    check(
      field("callees"),
      ["f", ".g", "a.h"],
      "(x = f(1)) => { if (f(2)) return a.g((0, a.h)(new F())) }",
    );
  });

  it("calls a parameter list without gaps compact", () => {
    check(field("isCompact"), true, "a=>a", "function f(a,b=' '){ }");
    check(field("isCompact"), false, "a => a", "(a, b)=>a", "f(a) {}");
  });
});

describe("reading bodies", () => {
  it("sees a function take arguments that it does not name", () => {
    const forwards = (body: string) => field("forwards")(`f() { ${body} }`);
    check(field("forwards"), true, "(...all) => {}", "class extends A {}");
    check(
      forwards,
      true,
      "return g.apply(this, arguments)",
      "try {} catch (error) { if (a) { g(a ? arguments : b) } }",
      "return () => { arguments[0] }",
      "return lower(this, arguments, function* (a) {})",
    );
    check(
      forwards,
      false,
      "a.arguments",
      "g({ arguments: 1 }, { a, arguments: 1 }, { arguments() {} })",
      "g(function () { arguments }, { catch() { arguments } })",
      "return lower(this, arguments, void 0, function* name() {})",
    );
  });

  it("sees whether a yield has somewhere to receive an error", () => {
    const cannotCatch = (body: string) =>
      field("cannotCatch")(`async function* () { ${body} }`);
    check(
      cannotCatch,
      true,
      "yield a * b",
      "try {} catch { yield }",
      "{ using a = b } yield using",
      "yield; using a = b",
      "a.try\n{ yield 'try {' }",
      "function* inner() { yield* a } yield { *inner() { yield* a } }",
    );
    check(
      cannotCatch,
      false,
      "try { if (a) { g(yield) } } finally {}",
      "try {} catch { yield } finally {}",
      "await using a = b; { yield }",
      "for (using a of b) yield",
      "a * begin()\n{ using a = b; yield }",
      "yield* inner()",
    );
    check(
      field("cannotCatch"),
      false,
      "f() { return e(this, function* () {}) }",
    );
  });

  it("lists the calls that are no defaults", () => {
    const callees = (source: string) =>
      readBodyCalls(source).map(({ callee }) => callee);
    check(
      callees,
      ["f", "a.b"],
      "(x = g(y)) => { if (f()) return (0, a.b)(c); new F(d) }",
      "function m(x = g(y)) { f((z = h(y)) => a.b(1)) }",
    );
  });

  it("gives source without white space and comments", () => {
    check(compact, 'a=>f(" ",b)', 'a => /* c */ f(" ", b) // d');
  });
});
