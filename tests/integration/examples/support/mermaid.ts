// Mermaid itself, in Chromium.
import { chromium } from "playwright-core";
import { PACKAGES } from "./commands.ts";
import { findChromium } from "./debian.ts";

export interface Picture {
  /** The text of each box and of each group, as a reader sees it. */
  nodes: string[];
  groups: string[];
  arrows: number;
}

const DRAW = `async function draw(source) {
  await mermaid.parse(source);
  document.body.innerHTML = (await mermaid.render("graph", source)).svg;
  const texts = (selector) =>
    [...document.querySelectorAll(selector)].map((label) => label.innerText);
  return {
    nodes: texts(".node .nodeLabel"),
    groups: texts(".cluster .nodeLabel"),
    arrows: document.querySelectorAll(".flowchart-link").length,
  };
}`;

export async function openMermaid() {
  await using stack = new AsyncDisposableStack();
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  stack.defer(() => browser.close());
  const page = await browser.newPage({ offline: true });
  await page.addScriptTag({
    path: `${PACKAGES}/mermaid/dist/mermaid.min.js`,
  });
  await page.addScriptTag({ content: DRAW });

  const opened = stack.move();
  return {
    page,
    draw: (source: string) =>
      page.evaluate<Picture>(`draw(${JSON.stringify(source)})`),
    [Symbol.asyncDispose]: () => opened.disposeAsync(),
  };
}
