// Runs the cases. Deno's own OpenTelemetry support exports their spans.
import { runCases } from "./cases.mjs";

await runCases();
