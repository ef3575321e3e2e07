import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { installChromium } from "../harness/install.mjs";
import { esbuild } from "../harness/tools.mjs";

// The page's own script tries `eval`: Playwright's is exempt from the policy.
const PAGE_SCRIPT = `
  import { report } from "/out.js";
  try { eval("1"); } catch (error) { globalThis.evalError = error.name; }
  globalThis.report = report();
`;

async function serve(bundle) {
  const scripts = { "/page.js": PAGE_SCRIPT, "/out.js": bundle };
  const server = createServer(({ url }, response) => {
    response.writeHead(200, {
      "content-security-policy": "default-src 'self'",
      "content-type": scripts[url] ? "text/javascript" : "text/html",
    });
    response.end(
      scripts[url] ?? '<script type="module" src="/page.js"></script>',
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.unref();
}

/** Runs the staged cases in a page whose policy forbids `eval`. */
export async function runInChromium(folder) {
  await esbuild("", folder, "report.js");
  const server = await serve(readFileSync(join(folder, "out.js")));
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({
    executablePath: await installChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  // Closing the browser turns a case that hangs into a failure.
  const deadline = setTimeout(() => browser.close(), 60_000);
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    const report = await page.evaluate("globalThis.report");
    assert.deepEqual(errors, []);
    assert.equal(await page.evaluate("globalThis.evalError"), "EvalError");
    return report;
  } finally {
    clearTimeout(deadline);
    await browser.close();
    server.close();
  }
}
