// Source is given as text, so that no compiler can change what is read.
import { describe, it } from "@std/testing/bdd";
import {
  cannotCatchWhenLowered,
  isLowered,
  movesDefaults,
} from "../../src/discover/builds/lowered.ts";
import { check } from "./check.ts";

const MOVED_FOR_REST = [
  '(_a) => { var { user = Egg(x) } = _a, rest = __rest(_a, ["user"]); }',
  'async function (_a = {}) { var _b = _a, { user = Egg(x) } = _b, rest = __objRest(_b, ["user"]); }',
  "_ref => { let { user = Egg(x) } = _ref, rest = _objectWithoutProperties(_ref, _excluded); }",
  "(_0, _1 = void 0) => { let _ref = [_0, _1], [a, ..._rest] = _ref, [user = Egg(x)] = _rest; }",
  'r=>{var{user:n=(0,e.Egg)(o.a)}=r;return u(n,(0,t._)(r,["user"]))}',
  "n=>{let{user:e=f(l)}=n,r=s(n,t);return y(e,r)}",
  'r=>{var{user:n=e(o)}=r,i=function(e,t){}(r,["user"])}',
  "(r,n)=>{var i=t(r,[]);return void 0===n&&e(o),u(i)}",
];
const MOVED_FOR_ES5 = [
  "function (id, user) { if (user === void 0) { user = Egg(x); } }",
  "function (user) { if (user === void 0) user = Egg(x).id; }",
  "function (_a) { var _a$user = _a.user, user = _a$user === void 0 ? Egg(x) : _a$user; }",
  "function (_a) { if (_a === void 0) { _a = {}; } var _b = _a.user, user = _b === void 0 ? Egg(x) : _b; }",
  "function(t,e){return void 0===e&&(e=u(c)),a(t,e)}",
  "function(t){var n;return a(void 0===(n=t.user)?u(c):n)}",
  "function(t){return void 0===t._&&u(c),1}",
];
const MOVED_FOR_ASYNC = [
  "(_0) => __async(null, [_0], function* ({ user = Egg(x) }) {})",
  "e=>t(void 0,[e],void 0,function*({user:e=n(o)}){})",
  "n=>{let o,l;return o=[n],l=function*({user:o=e(t)}){},new Promise(r)}",
  "function(o){return t(this,void 0,void 0,function(){return void 0===o&&(o=u(c)),n})}",
];
const WRITTEN = [
  "(c) => { const { page = parse(x) } = c.req.query(); }",
  "(body) => { const { a } = body; return f(body, ['a']); }",
  "(options) => { const { page = parse(x) } = options; return pick(options, ['a']); }",
  "e=>{let{page:t=p(x)}=e.req.query();return f(e,C)}",
  "e=>{let{page:t=p(x)}=e;return f(e,t)}",
  "e=>{let t=g(e);return void 0===t&&(t=l(e)),t}",
  "async e=>{void 0===e&&(e=await l(x))}",
  "async e=>{await g();void 0===e&&(e=l(x))}",
  "e=>void 0===e.id?n(e):o(e)",
  "e=>{void 0===e.id&&l(e)}",
  "e=>void 0===e.id?n(e):e.id",
  "function(e){return void 0===t[e]&&n(e),t[e]}",
  "function(e,t){return e[t]===void 0&&n(t),e[t]}",
  "(e,t)=>{e.ok&&void 0===t&&(t=n(e))}",
  "(e,t)=>{if(e.ok)n(e);void 0===t&&(t=n(e))}",
  "function(e){if(void 0===e)return f(x)}",
  "function(e){return e.map(e=>void 0===e?f(x):e)}",
  "(c) => hatchEggs(function* (db = Egg(x)) {})()",
  "function (...args) { return fn.apply(this, args); }",
  "({ user = Egg(x), ...rest }) => rest",
  "(a) => { [a.b, a[0 + 1]] = f(x); }",
  "class {}",
];
const MOVED = [...MOVED_FOR_REST, ...MOVED_FOR_ES5, ...MOVED_FOR_ASYNC];

describe("lowered code", () => {
  it("sees a default that has moved into the body", () => {
    check(movesDefaults, true, ...MOVED);
  });

  it("sees one that has moved out of an array pattern", () => {
    check(
      movesDefaults,
      true,
      "function (p) { var _p = _sliced_to_array(p, 1), t = _p[0], user = t === void 0 ? Egg(x) : t; }",
      "function(n,t){n.token;var r=l(t,1)[0],e=void 0===r?h(j):r;return w(e)}",
      "function(t){var r=(0,l._)(t)[0],e=void 0===r?h(j):r;return w(e)}",
    );
    check(
      movesDefaults,
      false,
      "function(t){var r=l(t,u)[0],e=void 0===r?h(j):r;return w(e)}",
      "function(t){var r=l(u,1)[0],e=void 0===r?h(j):r;return w(e)}",
      "t=>{var r=l(t),e=void 0===r?h(j):r;return w(e)}",
    );
  });

  it("minds no moved default but a call with arguments", () => {
    for (const value of ["1", "now()", "new Map(x)", "() => f(x)"]) {
      const plain = MOVED.filter((source) => source.includes("Egg(x)"))
        .map((source) => source.replace("Egg(x)", value));
      check(movesDefaults, false, ...plain);
    }
  });

  it("takes no ordinary body for a compiler's", () => {
    check(movesDefaults, false, ...WRITTEN);
    check(isLowered, false, ...WRITTEN, "() => id_generator(my_async())");
  });

  it("sees that a coroutine or a parameter list was rewritten", () => {
    check(
      isLowered,
      true,
      ...MOVED,
      "(...a) => __awaiter(void 0, [...a], void 0, function* () {})",
      "() => _async_to_generator(function* () {})()",
      "() => (0, _asyncToGenerator2.default)(function* () {})()",
      "function f(_x) { return _f.apply(this, arguments); }",
      "function () { return regeneratorRuntime.wrap(machine); }",
      "function (a) { var b = arguments.length > 1 && arguments[1] !== void 0 ? arguments[1] : 1; }",
      "function(){var e=arguments.length>0&&void 0!==arguments[0]?arguments[0]:1}",
      "function(){return e(this,arguments,function*(t){})}",
      "function(){return e(function*(t){}).apply(this,arguments)}",
    );
  });

  it("sees no sign in source that it cannot read", () => {
    for (const guess of [isLowered, cannotCatchWhenLowered, movesDefaults]) {
      check(guess, false, "", "() => {", "function () { [native code] }");
    }
  });

  it("looks into a lowered async generator, but into no other", () => {
    const cannotCatch = (body: string) =>
      cannotCatchWhenLowered(`function () { ${body} }`);
    check(
      cannotCatch,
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
      cannotCatch,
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
