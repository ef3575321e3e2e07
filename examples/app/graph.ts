// Prints what each route depends on, for Mermaid.
import { checkWiring } from "./wiring.ts";

console.log(checkWiring().toMermaid());
