// Source is given as text, so that no compiler can change what is read.
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isSpelledEgg } from "../src/signature/calls.ts";
import type { Binding } from "../src/signature/parameters.ts";
import { readSignature, type Signature } from "../src/signature/signature.ts";

function sketch({ name = "_", isRest, keys, fallback }: Binding): string {
  const target = keys ? `{${keys.map(sketch).join(" ")}}` : name;
  const suffix = { none: "", empty: "={}", value: "=" }[fallback];
  return (isRest ? "..." : "") + target + suffix;
}

function parametersOf(source: string): string {
  return readSignature(source).parameters.map(sketch).join(" ");
}

/** Checks each source, and names the one that is read wrongly. */
function check<T>(read: (source: string) => T, due: T, ...sources: string[]) {
  for (const source of sources) {
    assertEquals([source, read(source)], [source, due]);
  }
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
    check(parametersOf, "a=", "(a = ()) => {}");
    check(parametersOf, "", "class { (a) {} }");
  });

  it("refuses what is no function", () => {
    refuses(
      ...["", "name", "(a:) => {}", "(a b) => {}", "(\\u{110000}) => {}"],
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

describe("reading calls", () => {
  const callOf = (value: string) =>
    readSignature(`(own, x = ${value}) => {}`).parameters[1].call;
  const constant = { callee: "Egg", argument: "getDb", isConstant: true };

  it("knows a provider that is the same on every call", () => {
    check(
      callOf,
      constant,
      "Egg(getDb)",
      "(count++, (0, Egg)(getDb,))",
      "Egg(getDb, { useCache: false, dispose: !0 })",
    );
    check(callOf, { ...constant, isConstant: false }, "Egg(getDb, options)");
    for (const argument of ["", "own", "this", "a.b", "()=>1", "1"]) {
      const varying = { callee: "Egg", argument, isConstant: false };
      check(callOf, varying, `Egg(${argument})`);
    }
  });

  it("takes only the variables of a nested pattern for parameters", () => {
    const isConstantAfter = (pattern: string) =>
      readSignature(`(${pattern}, x = Egg(db)) => {}`).parameters[1].call!
        .isConstant;
    check(isConstantAfter, true, "[a = db]", "{ a: { db: b, [db]: c } }");
    check(isConstantAfter, false, "[, ...db]", "{ a: { b: [db] } }");
  });

  it("suspects a call that could be Egg under another name", () => {
    const calleeOf = (value: string) => callOf(value)?.callee;
    check(calleeOf, "a.b[0]", "a . b[0](c)", "(0, a.b[0])([c, d][e])");
    check(calleeOf, 'load("x").Egg', 'load("x").Egg(c)');
    check(
      calleeOf,
      undefined,
      ...["f", "(f)", "f(x).y", "!f(x)", "a || f(x)", "new F(x)", "void (x)"],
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
    const spellsEgg = (text: string) => field("spellsEgg")(`() => ${text}`);
    check(spellsEgg, true, "[Egg(a)]", "(0, a.Egg)(b)", 'Object(a["Egg"])(b)');
    check(spellsEgg, false, "new Egg(a)", "'Egg(a)'", "f(Egg)");
  });

  it("calls a parameter list without gaps minified", () => {
    check(field("isMinified"), true, "a=>a", "function f(a,b=' '){ }");
    check(field("isMinified"), false, "a => a", "(a, b)=>a", "f(a) {}");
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
    const isUnguarded = (body: string) =>
      field("isUnguarded")(`async function* () { ${body} }`);
    check(
      isUnguarded,
      true,
      "yield a * b",
      "try {} catch { yield }",
      "{ using a = b } yield using",
      "yield; using a = b",
      "a.try\n{ yield 'try {' }",
      "function* inner() { yield* a } yield { *inner() { yield* a } }",
    );
    check(
      isUnguarded,
      false,
      "try { if (a) { g(yield) } } finally {}",
      "try {} catch { yield } finally {}",
      "await using a = b; { yield }",
      "for (using a of b) yield",
      "a * begin()\n{ using a = b; yield }",
      "yield* inner()",
    );
  });

  it("looks into a lowered async generator, but into no other", () => {
    const isUnguarded = (body: string) =>
      field("isUnguarded")(`function () { ${body} }`);
    check(
      isUnguarded,
      true,
      "return __asyncGenerator(this, null, function* () { yield })",
      "return (0, lib.__asyncGenerator)(this, arguments, function* f() { yield })",
      "return _wrap_async_generator._(function* () { yield })()",
      "var e; return (e = function* () { yield }, f(e))()",
      "return f = () => { try {} finally {} }, e = function* () { yield }, g",
      "return e(this, null, function* () { yield })",
      "return (0, t._)(function* () { yield }).call(this)",
    );
    check(
      isUnguarded,
      false,
      "return __asyncGenerator(this, null, function* () { try { yield } finally {} })",
      "return __asyncGenerator(this, null, function () { return machine })",
      "return wrap(function* () { yield })()",
      "return e(function* () { yield })",
      "const e = function* () { yield }; return f(e)",
      "return f; e = function* () { yield }",
      "void __asyncGenerator(function* () { yield })",
      "return asyncGenerator",
    );
  });
});
