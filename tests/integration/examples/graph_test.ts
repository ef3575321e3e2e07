// `toMermaid()`, as Mermaid parses and draws it in Chromium.
import { assert, assertEquals } from "@std/assert";
import { checkEggs, Egg, hatchEggs, Nest } from "@egg/egg";
import { drawApp, MERMAID_BLOCK, PAGE } from "./draw_graph.ts";
import { openMermaid } from "./support/mermaid.ts";

const AWKWARD_NAMES = [
  ...[
    "end",
    "graph",
    "subgraph",
    "style",
    "class",
    "click",
    "default",
    "o",
    "x",
  ],
  ...['say "hi"', "it's", '"', "`code`", "back\\slash", "a\\nb"],
  ...["a[0]", "]", "f(x)", "{a}", "a|b", "a --> b", "a; b", "a & b", "a:::b"],
  ...["two\nlines", "two\r\nlines", "a\nend\nb", "a\u2028b", "tab\tbed"],
  ...["<b>bold</b>", "<br>", "&amp;", "#quot;", "#35;", "#private", "$$x$$"],
  ...[
    "%% note",
    "%%{init: {}}%%",
    "direction LR",
    "style a fill:#f00;",
    "fa:fa-user",
  ],
  ...[
    "**bold**",
    "_a_",
    "__proto__",
    "1. one",
    "- one",
    "# one",
    "---",
    "名前 🥚",
  ],
];

function named<F>(name: string, fn: F): F {
  return Object.defineProperty(fn, "name", { value: name });
}

/** A label may wrap, or show a line break as a space. */
const flatten = (text: string) => text.replace(/\s+/g, " ").trim();

Deno.test("docs/recipes.md shows the app's graph as it is now", async () => {
  assertEquals<string[] | null>(
    (await Deno.readTextFile(PAGE)).match(MERMAID_BLOCK),
    [await drawApp()],
    "Run `deno task graph:docs`",
  );
});

Deno.test("Mermaid draws", async (t) => {
  await using mermaid = await openMermaid();

  await t.step("the app, with each shared provider once", async () => {
    const { nodes, groups } = await mermaid.draw(await drawApp());
    for (const name of ["invite", "getUser", "openTransaction", "openDriver"]) {
      assertEquals(nodes.filter((text) => text === name), [name]);
    }
    assert(!nodes.some((text) => text.includes("anonymous")));
    assertEquals(groups.length, 1);
  });

  for (const name of AWKWARD_NAMES) {
    await t.step(`the name ${JSON.stringify(name)} as it is`, async () => {
      await using nest = new Nest();
      const shared = nest.share(named(name, () => 1));
      const provider = named(name, (value = Egg(shared)) => value);
      const root = hatchEggs(named(name, (value = Egg(provider)) => value));

      const drawing = checkEggs({ [name]: root }).toMermaid();
      const { nodes, groups, arrows } = await mermaid.draw(drawing);
      assertEquals(nodes.map(flatten), Array(3).fill(flatten(name)), drawing);
      assertEquals({ groups: groups.length, arrows }, { groups: 1, arrows: 2 });
    });
  }

  await t.step("edges whose keys are such names", async () => {
    const table = Object.fromEntries(
      AWKWARD_NAMES.map((name) => [name, named("get", () => 1)]),
    );
    const graph = checkEggs(hatchEggs(table, function root() {}));
    const { nodes, arrows } = await mermaid.draw(graph.toMermaid());
    assertEquals(nodes.length, AWKWARD_NAMES.length + 1);
    assertEquals(arrows, AWKWARD_NAMES.length);
  });
});
