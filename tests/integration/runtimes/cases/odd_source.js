// JavaScript, so that Deno and Node see it untouched. The suite gives every
// case file CRLF line ends.
// deno-fmt-ignore-file
// deno-lint-ignore-file prefer-ascii require-await
import { Egg, hatchEggs } from "@egg/egg";
import { body } from "./case.ts";
import { COMMITTED, getDb, getPort } from "./providers.ts";

export const cases = [{
  name: "comments anywhere",
  prepare: () =>
    hatchEggs(async /* ( */ function /* ) { */ named /* => */ ( // (a, b) => {
      /** "port" = Egg(getPort), */ db /* , */ = /*! ' */ Egg /* ` */ ( // )
        getDb /* , { useCache: false } */,
      ) /* + 1 */,
      { /* } */ port /* : */ : // renamed
        value = /* @__NOT_PURE__ */ Egg(getPort), } = { /* empty */ },
      // arguments, ...rest
    ) /* { */ {
      return body([db, value]);
    }),
  gives: ["db", 80],
  logs: COMMITTED,
}, {
  name: "strings, templates and patterns that look like parameters",
  prepare: () =>
    hatchEggs((
      text = "), db = Egg(getDb) \
/*",
      template = `${`,${{ a: ")" }.a}`}
//`,
      pattern = /[/)"]\/,/,
      ratio = text.length / 2 / 1,
      port = Egg(getPort),
    ) => body([text, template, pattern.test(')/,'), ratio, port])),
  gives: ["), db = Egg(getDb) /*", ",)\n//", true, 10.5, 80],
}, {
  name: "non-ASCII and escaped identifiers",
  prepare() {
    const größe = ({ größe, 名前, \u0074enant, caf\u{e9}, 𠮷田 }) =>
      [größe, 名前, tenant, café, 𠮷田];
    const fn = hatchEggs(({ caf\u00e9 = \u0045gg(getPort), 値 = Egg(größe) }) =>
      body([café, 値]));
    return () => fn({ größe: 1, 名前: 2, tenant: 3, "𠮷田": 4 });
  },
  gives: [80, [1, 2, 3, 80, 4]],
}, {
  name: "quoted, numeric and literal computed keys",
  prepare() {
    const getAll = (
      { "x-id": id, 'it\'s': its, 0x10: hex, ["a,b"]: pair, "the\x20db": db },
    ) => [id, its, hex, pair, db];
    const fn = hatchEggs(({ "the db": db = Egg(getDb), [`all`]: all = Egg(getAll) }) =>
      body([db, all]));
    return () => fn({ "x-id": 1, "it's": 2, 16: 3, "a,b": 4 });
  },
  gives: ["db", [1, 2, 3, 4, "db"]],
  logs: COMMITTED,
}, {
  name: "methods with quoted and computed names",
  prepare() {
    const key = ["a", "(b) =>"];
    const methods = {
      "(port) {"(port = Egg(getPort)) { return port; },
      async [key.join(")")](db = Egg(getDb)) { return body(db); },
    };
    const [first, second] = Object.values(methods).map((fn) => hatchEggs(fn));
    return async () => [await first(), await second()];
  },
  gives: [80, "db"],
  logs: COMMITTED,
}, {
  name: "a key computed at run time is refused",
  prepare() {
    const key = ["d", "b"].map(String).join("");
    return hatchEggs(({ [key]: db = Egg(getDb) } = {}) => body(db));
  },
  refuses: "invalid",
}];
