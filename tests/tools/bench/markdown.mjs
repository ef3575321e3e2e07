/** Lays out a table whose first column names the rows. */
export function markdownTable(header, rows) {
  const widths = header.map((_, column) =>
    Math.max(3, ...[header, ...rows].map((row) => row[column].length))
  );
  const rule = widths.map((width, column) =>
    (column ? ":" : "-").padStart(width, "-")
  );
  const pad = (cell, column) =>
    column ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return [header, rule, ...rows]
    .map((row) => `| ${row.map(pad).join(" | ")} |`)
    .join("\n");
}

/** Keeps about three significant digits unless told how many decimals. */
export function formatNumber(
  value,
  decimals = value < 10 ? 2 : value < 100 ? 1 : 0,
) {
  return value.toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
}
