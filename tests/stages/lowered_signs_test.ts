// Each sign of a low build target on its own, beside code that only resembles it.
import { describe, it } from "@std/testing/bdd";
import {
  cannotCatchWhenLowered,
  isLowered,
  movesDefaults,
} from "../../src/discover/builds/lowered.ts";
import { check } from "./check.ts";

const withBody = (judge: (source: string) => boolean) => (body: string) =>
  judge(`function (a, b) { ${body} }`);

describe("a rewritten coroutine", () => {
  const shows = withBody(isLowered);

  it("shows by its helper's name", () => {
    const helpers = [
      ...["__awaiter", "__async", "__generator", "_ts_generator"],
      ...["_asyncToGenerator", "_wrapAsyncGenerator", "_regenerator"],
      ...["_async_to_generator", "_wrap_async_generator"],
    ];
    check(shows, true, ...helpers.map((name) => `return ${name}(run)`));
  });

  it("shows by the arguments of a minified helper", () => {
    check(
      shows,
      true,
      "return e(this, null, function* () {})",
      "return e(this, [a, b], function* () {})",
      "return e(void 0, [], void 0, (function* () {}))",
    );
    check(shows, false, "return e(this, a, function () {})");
  });

  it("shows by a minified helper whose result is called at once", () => {
    check(
      shows,
      true,
      "return e(function* () {})()",
      "return ee((function* () {}))();",
      "return (0, t._)(function* () {}).call(this)",
      "return e(function* () {}).apply(this, [a, b])",
    );
    check(isLowered, true, "() => e(function* () {})()");
    check(
      shows,
      false,
      "return wrap(function* () {})()",
      "return e(function* () {})().then(f)",
      "return e(function* () {})",
    );
  });

  it("shows by a helper that is inlined", () => {
    check(
      shows,
      true,
      "return n = function* () {}, new Promise(r)",
      "var t, n; let r; return t = this, n = function* () {}, new Promise(r)",
    );
    check(
      shows,
      false,
      "start(); return n = function* () {}",
      "return f; n = function* () {}",
    );
  });

  it("shows by its state machine", () => {
    const machines = [
      "switch (_a.label) {}",
      "for (;;) switch (e.n) {}",
      "while (1) switch (_context.prev = _context.next) {}",
    ];
    check(shows, true, ...machines.map((m) => `run(function (e) { ${m} })`));
    check(shows, false, "run(function (e) { switch (e.name) {} })");
  });
});

describe("a rewritten parameter list", () => {
  const shows = withBody(isLowered);

  it("shows by how it reads its arguments", () => {
    check(
      shows,
      true,
      "var k = arguments.length > 10 && arguments[10] !== void 0 ? arguments[10] : 1",
      "for (var all = [], i = 0; i < arguments.length; i++) all[i] = arguments[i]",
    );
    check(shows, false, "return arguments.length > 1 && f(arguments[1])");
  });

  it("shows by the helper for a rest key", () => {
    const helpers = [
      ...["__rest", "__objRest", "_objectWithoutProperties"],
      ...["_objectWithoutPropertiesLoose", "_object_without_properties"],
      "(0, _object_without_properties._)",
    ];
    check(shows, true, ...helpers.map((name) => `b = ${name}(a, ["id"])`));
  });

  it("shows by Babel's wrapper, if that is the whole body", () => {
    const wrapper = "return _getUser.apply(this, arguments)";
    check(shows, true, wrapper, `${wrapper};`);
    check(shows, false, `log(); ${wrapper}`, `${wrapper}.then(log)`);
  });
});

describe("a default in the body", () => {
  const isMoved = withBody(movesDefaults);

  it("is seen in either order, and for a member of an argument", () => {
    check(
      isMoved,
      true,
      "a === void 0 && (a = f(x))",
      "a === void 0 && (a = awaited(x))",
      "a === void 0 && (a = noyield(x))",
      "var c = a.id, d = c === void 0 ? f(x) : c",
      'var c = a["user-id"], d = c === void 0 ? f(x) : c',
      "var c = a[0].id, d = c === void 0 ? f(x) : c",
      "var long = a.slice(1), d = void 0 === long ? f(x) : long",
      "if (void 0 === (c = a.id)) c = f(x)",
      "a.id.key === void 0 && f(x)",
      "void 0 === a.id.key && f(x)",
      "g(void 0 === (c = a.id) ? f(x) : c)",
      "g({ id: void 0 === b ? f(x) : b })",
      "c = (a = a === void 0 ? {} : a).id, d = c === void 0 ? f(x) : c",
      "c = (g(), a).id, d = c === void 0 ? f(x) : c",
      "d = c === void 0 ? f(x) : c, c = a.id",
    );
  });

  it("is not a test of something other than an argument", () => {
    check(
      isMoved,
      false,
      "c === void 0 && (c = f(x))",
      "var c = a[key], d = c === void 0 ? f(x) : c",
      "var c = a.get(1), d = c === void 0 ? f(x) : c",
      "var c = a + 1, d = c === void 0 ? f(x) : c",
      "var c = [], d = c === void 0 ? f(x) : c",
      "c += a, d = c === void 0 ? f(x) : c",
      "c == a, d = c === void 0 ? f(x) : c",
    );
  });

  it("is not a test that does more, or something else", () => {
    check(
      isMoved,
      false,
      "c = a === void 0 ? f(x) : b",
      "c = a === void 0 ? f(x) : a + 1",
      "a === void 0 || (a = f(x))",
      "if (a === void 0 && b) a = g",
      "if (a === void 0 && b) { a = f(x) }",
      "if (a === void 0) { b = f(x) }",
      "if (a === void 0) { a += f(x) }",
      "if (a === void 0) { a = 1; f(x) }",
      "if (a === void 0) {}",
      "while (a === void 0) { a = f(x) }",
      "if (c === void 0) { c = f(x) }",
    );
  });

  it("comes before the user's statements, but after other defaults", () => {
    const moved = "if (b === void 0) b = f(x);";
    const before = (code: string) => isMoved(`${code} ${moved}`);
    check(
      before,
      true,
      ...[
        "if (a === void 0) { a = 1; } var c;",
        "var c = a.id; var d = a.key;",
      ],
      ...["var format = 1;", "var undo = 1;", "function g() { return 1; }"],
    );
    check(before, false, "for (;;) g();", "if (a) g();", "return;");
    check(isMoved, true, `${moved} g(); return b;`);
  });

  it("assigns nothing only in ES5, or beside a rest helper", () => {
    const after = (code: string) => isMoved(`void 0 === a && f(x); ${code}`);
    check(after, true, "var c", "letter()", "outlet()");
    check(after, false, "let c", "const c = 1");
    check(after, true, "let c = t(b, [])");
    check(isMoved, true, "let c; void 0 === a && (a = f(x))");
    check(isMoved, false, "let c; void 0 === a && (b = f(x))");
  });

  it("is a pattern's default only beside a sign of rewriting", () => {
    const beside = (code: string) => isMoved(`let { id = f(x) } = a; ${code}`);
    check(
      beside,
      true,
      ...['__rest(a, ["id"])', '_objRest(a, ["id", "key"])', "t(a, [])"],
      "_objectWithoutProperties(a, [])",
      ...["_object_without_properties(a, ['id'])", "abc(a, def)"],
      ...["lib.t(a, _excluded)", "t(a, _excluded12)", "let c = [a, b]"],
    );
    check(
      beside,
      false,
      ...["", "t(a)", 't(a, ["id"], 1)', 't(c, ["id"])', "t(a, [id])"],
      ...["t(a, keys)", "t(a, b)", 't[a, ["id"]]', 'g((a, ["id"]))'],
      ...['t.omit(a, ["id"])', 't(a, ["id"].length)', "let c = [d]"],
    );
    check(isMoved, false, 'let { id = f(x) } = c; __rest(a, ["id"])');
  });

  it("is a pattern's default in a parameter that Babel named", () => {
    const takes = (list: string) =>
      movesDefaults(`(${list}, a) => { let { id = f(x) } = a; }`);
    check(takes, true, "_ref", "c, _ref12", "_ref = {}");
    check(takes, false, "_reference", "my_ref", "ref");
    check(movesDefaults, true, "(a, _ref2) => { let { id = f(x) } = _ref2; }");
  });

  it("is in a nested function only if that is a coroutine's body", () => {
    const inCoroutine = (code: string) =>
      isMoved(`return __awaiter(this, void 0, void 0, ${code})`);
    check(
      inCoroutine,
      true,
      "function* (c) { c === void 0 && (c = f(x)) }",
      "function* () { a === void 0 && (a = f(x)) }",
    );
    check(
      inCoroutine,
      false,
      "function (c = f(x)) {}",
      "function* () { a === void 0 && (a = yield f(x)) }",
      "function* () { g((c) => c === void 0 ? f(x) : c) }",
    );
    check(isMoved, false, "g(function (c) { c === void 0 && (c = f(x)) })");
    check(isLowered, false, "(a) => g(function* (c = f(x)) {})");
  });
});

describe("a lowered async generator", () => {
  const cannotCatch = withBody(cannotCatchWhenLowered);

  it("is what a helper is given, by a plain function that returns at once", () => {
    check(
      cannotCatch,
      true,
      "return ee(this, null, function* name() { yield })",
      "return lib.e(function* () { yield })()",
    );
    check(
      cannotCatch,
      false,
      "g(); return e(this, null, function* () { yield })",
      "throw e(this, null, function* () { yield })",
      "return e.wrap(this, null, function* () { yield })",
      "return e(function* () { yield });",
      "return lib.e(function* () { yield })",
      "return e(this, null, async function* () { yield })",
      "return e(this, null, function* () { yield }.bind(a))",
      "return e()()",
      "return e",
      "",
    );
    const body = "{ return e(this, null, function* () { yield }) }";
    check(
      cannotCatchWhenLowered,
      false,
      `() => ${body}`,
      `function* () ${body}`,
    );
  });

  it("is the first generator that an inlined helper assigns", () => {
    check(
      cannotCatch,
      true,
      "return e = function* () { yield }, t = function* () { yield* a }, g",
    );
    check(
      cannotCatch,
      false,
      "return e = function* () { try { yield } finally {} }, g",
      "return e = function () {}, g",
      "e = function* () { yield }",
    );
  });
});
