import { ROUTE_MODES } from "./graphs/route_modes.ts";
import { property } from "./property.ts";

for (const [name, { scenarios, run }] of Object.entries(ROUTE_MODES)) {
  property(
    `${name} calls hold with a fault or an abort at every step`,
    200,
    scenarios,
    async (each) => void await run(each),
  );
}
