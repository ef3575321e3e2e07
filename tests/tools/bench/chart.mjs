/** Draws the warm request as bars, with one panel for each runtime. */
import { formatNumber } from "./markdown.mjs";
import { medianRatios } from "./statistics.mjs";

const LABEL_WIDTH = 96;
const PANEL_WIDTH = 208;
const LONGEST_BAR = 150;
const TOP = 58;
const ROW_HEIGHT = 24;
const BAR_HEIGHT = 14;

// A page's theme need not follow the system's, so one set of mid tones serves
// both light and dark backgrounds.
const INK = "#767d86";
const PEER_COLOR = "#8c959f";
const EGG_COLOR = "#d9860b";

const TITLE = "Time for a warm request, relative to hand-written code";
const CAPTION = [
  "Shorter is better. The dashed line is hand-written code, which drives an async generator as Egg does.",
  "Egg is a route with context. Each peer is shown in its fastest form, with no generator to drive.",
];

export function drawChart(request, runtimes) {
  const libraries = [
    ...new Set(request.contenders.flatMap(({ library }) => library ?? [])),
  ];
  const panels = runtimes.map((runtime) => ({
    name: runtime.name,
    bars: libraries.map((name) => {
      const isEgg = name === "Egg";
      const ratios = medianRatios(
        request,
        runtime,
        (c) => c.library === name && (!isEgg || c.label === "Egg, route"),
      );
      return { isEgg, ratio: Math.min(...ratios) };
    }),
  }));
  const scale = LONGEST_BAR /
    Math.max(...panels.flatMap(({ bars }) => bars.map(({ ratio }) => ratio)));
  // The caption needs the width of three panels.
  const width = LABEL_WIDTH + PANEL_WIDTH * Math.max(panels.length, 3);
  const bottom = rowTop(libraries.length);
  const height = bottom + 44;

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${TITLE}</title>`,
    text(0, 18, TITLE, 'font-size="15" font-weight="600"'),
    ...libraries.map((name, row) =>
      text(0, baseline(row), name, name === "Egg" ? 'font-weight="600"' : "")
    ),
    ...panels.flatMap((panel, column) =>
      drawPanel(panel, LABEL_WIDTH + column * PANEL_WIDTH, bottom, scale)
    ),
    ...CAPTION.map((line, row) =>
      text(0, bottom + 18 * (row + 1), line, 'font-size="12"')
    ),
    "</svg>\n",
  ].join("\n");
}

function drawPanel({ name, bars }, left, bottom, scale) {
  const xOf = (ratio) => (left + ratio * scale).toFixed(1);
  return [
    text(left, TOP - 12, name, 'font-weight="600"'),
    ...bars.flatMap(({ isEgg, ratio }, row) => [
      `<rect x="${left}" y="${rowTop(row)}" width="${
        (ratio * scale).toFixed(1)
      }" height="${BAR_HEIGHT}" rx="2" fill="${
        isEgg ? EGG_COLOR : PEER_COLOR
      }"/>`,
      text(
        xOf(Math.max(ratio, 1)),
        baseline(row),
        `${formatNumber(ratio, 1)}×`,
        isEgg ? 'dx="6" font-weight="600"' : 'dx="6"',
      ),
    ]),
    `<path d="M${xOf(1)} ${TOP - 5}V${
      bottom - 4
    }" stroke="${INK}" stroke-dasharray="3 2"/>`,
  ];
}

function rowTop(row) {
  return TOP + row * ROW_HEIGHT;
}

function baseline(row) {
  return rowTop(row) + BAR_HEIGHT - 2;
}

function text(x, y, content, attributes) {
  return `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
}
