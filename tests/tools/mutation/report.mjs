// The score of each part of src/, and the list of survivors.
const MINIMUM = { compile: 95, run: 95, overall: 90 };

export function isKilled({ status }) {
  return status === "Killed" || status === "Timeout";
}

/** The folder of src/ that a mutant is in. */
function partOf({ file }) {
  return file.match(/^src\/([^/]+)\//)?.[1] ?? "the rest";
}

/** Prints the table, and gives whether every score reaches its minimum. */
export function printScores(mutants) {
  const rows = {};
  const folders = new Set(mutants.map(partOf).sort());
  folders.delete("the rest");
  for (const part of [...folders, "the rest", "overall"]) {
    const all = mutants.filter((m) => part === "overall" || partOf(m) === part);
    const counted = all.filter(({ isWording }) => !isWording);
    if (counted.length === 0) continue;
    const killed = counted.filter(isKilled).length;
    const score = Math.floor(1000 * killed / counted.length) / 10;
    rows[part] = {
      mutants: counted.length,
      killed,
      alive: counted.length - killed,
      wording: all.length - counted.length,
      score,
      needs: MINIMUM[part] ?? 0,
    };
  }
  console.table(rows);
  return "overall" in rows &&
    Object.values(rows).every(({ score, needs }) => score >= needs);
}

function shorten(code) {
  const text = code.replace(/\s+/g, " ");
  return text.length > 90 ? `${text.slice(0, 89)}…` : text;
}

export function listSurvivors(mutants) {
  return mutants.filter((mutant) => !mutant.isWording && !isKilled(mutant))
    .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line)
    .map(({ file, line, original, replacement, status }) => {
      const change = `${shorten(original)}  ⟶  ${shorten(replacement)}`;
      const note = status === "Survived" ? "" : `  [${status}]`;
      return `${file}:${line}  ${change}${note}\n`;
    }).join("");
}
