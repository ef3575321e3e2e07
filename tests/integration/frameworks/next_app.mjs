// The cases, route handlers and Server Actions, in one build for each bundler.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../harness/tally.mjs";
import { UNDECORATED_MODULES } from "../runtimes/columns.mjs";
import { checkAllRight, checkReport } from "../runtimes/matrix.mjs";
import { stageCases } from "../runtimes/stage.mjs";
import { versionOf } from "../harness/tools.mjs";
import { checkCallers, FORMS, overHttp, REFUSED } from "./callers.mjs";
import { HERE } from "./host.mjs";
import { addReportRoute, fetchReport, withNext } from "./next_build.mjs";

const nameOf = (bundler) => `Next.js ${versionOf("next")}, ${bundler}`;

/** Posts the arguments of a Server Action, as the page's own script does. */
function postAction(origin, folder, name, headers, args) {
  const manifest = join(folder, ".next/server/server-reference-manifest.json");
  const [id] = Object.entries(JSON.parse(readFileSync(manifest, "utf8")).node)
    .find(([, { exportedName }]) => exportedName === name);
  return fetch(origin, {
    method: "POST",
    headers: { ...headers, origin, "next-action": id },
    body: JSON.stringify(args),
    redirect: "manual",
  });
}

async function callAction(...action) {
  const response = await postAction(...action);
  const text = await response.text();
  if (response.headers.get("x-action-redirect")?.startsWith("/login")) {
    return REFUSED;
  }
  return text.match(/"entry":"(.*?)"/)?.[1] ??
    assert.fail(`${response.status}: ${text}`);
}

async function checkActions(name, origin, folder) {
  const call = callAction.bind(null, origin, folder);
  await checkCallers(
    `${name}, Server Action`,
    folder,
    FORMS,
    (form, headers, { input, extras }) => {
      const takesId = form === "positional" || form === "trusting";
      return call(form, headers, [takesId ? input.id : input, ...extras]);
    },
  );
  await check(
    `${name}: a key's default holds beside minified positions`,
    async () => {
      assert.equal(await call("list", {}, [{ id: "7" }]), "7 in db from 0");
      assert.equal(
        await call("list", {}, [{ id: "7", skip: 5 }]),
        "7 in db from 5",
      );
    },
  );
}

async function checkRedirects(name, origin, folder) {
  const log = join(folder, "entries.log");
  const expect = (claim, [action, row, headers], expected) =>
    check(`${name}, Server Action: ${claim}`, async () => {
      writeFileSync(log, "");
      const response = await postAction(origin, folder, action, headers, [row]);
      await response.text();
      const target = response.headers.get("x-action-redirect")?.split(";")[0];
      const entries = readFileSync(log, "utf8").trimEnd();
      assert.deepEqual([target ?? response.status, entries], expected);
    });

  await expect("a redirect commits with isSuccess", ["save", "7"], [
    "/",
    "saved 7",
  ]);
  await expect("a redirect rolls back without it", ["saveWithoutOption", "7"], [
    "/",
    "rolled back",
  ]);
  await expect("a guard's redirect rolls back", ["saveAsAdmin", "7"], [
    "/login",
    "rolled back",
  ]);
  await expect("a redirect behind a guard commits", ["saveAsAdmin", "7", {
    cookie: "session=ada",
  }], ["/", "saved 7"]);
  await expect("a failed commit gives no redirect", ["save", "doomed"], [
    500,
    "",
  ]);
  await expect("notFound rolls back", ["saveAndMiss", "7"], [
    404,
    "rolled back",
  ]);
}

function checkHandlers(name, origin, folder) {
  const isRefusal = ({ headers }) => headers.get("location") === "/login";
  // A handler's keys are a `Request`'s, which no caller can add to.
  const forms = FORMS.filter((form) => form !== "keyed");
  return checkCallers(
    `${name}, route handler`,
    folder,
    forms,
    overHttp(origin, isRefusal),
  );
}

/** Without `experimentalDecorators`, Turbopack compiles a draft of 2018. */
function checkDraftDecorators({ cases }) {
  // Where another decorator comes first, that one fails before Egg is reached.
  const reached = cases.filter(({ refuses }) => !refuses);
  assert(reached.length > 0, "No case ran");
  for (const { calls } of reached) {
    for (const { code, error, log } of calls) {
      assert.match(String(error), /experimentalDecorators/);
      assert.deepEqual({ code, log }, { code: "invalid", log: [] });
    }
  }
}

export function checkNextApp(host, bundler) {
  const name = nameOf(bundler);
  const folder = stageCases(host, []);
  cpSync(join(HERE, "next"), folder, { recursive: true });
  cpSync(join(HERE, "servers/accounts.ts"), join(folder, "lib/accounts.ts"));
  addReportRoute(folder, "cases", UNDECORATED_MODULES);
  addReportRoute(folder, "copies", ["one_copy.js"]);
  // For webpack, `@` without the setting is a syntax error.
  const compilesDecorators = bundler === "Turbopack";
  if (compilesDecorators) addReportRoute(folder, "methods", ["methods.ts"]);

  return withNext(folder, bundler, {}, async (origin) => {
    await check(`${name}: gives the expected results`, async () => {
      checkReport(name, await fetchReport(origin, "cases"));
    });
    await check(`${name}: import and require share one copy`, async () => {
      checkAllRight(await fetchReport(origin, "copies"));
    });
    if (compilesDecorators) {
      await check(
        `${name}: @hatchEggs names the setting that it needs`,
        async () => {
          checkDraftDecorators(await fetchReport(origin, "methods"));
        },
      );
    }
    await checkHandlers(name, origin, folder);
    await checkActions(name, origin, folder);
    await checkRedirects(name, origin, folder);
  });
}

export function checkNextDecorators(host, bundler) {
  const folder = stageCases(host, []);
  addReportRoute(folder, "methods", ["methods.ts"]);
  const options = { experimentalDecorators: true };
  return withNext(folder, bundler, options, async (origin) => {
    checkAllRight(await fetchReport(origin, "methods"));
  });
}
