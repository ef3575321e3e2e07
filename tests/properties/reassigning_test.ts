import { REASSIGNING_MODES } from "./graphs/reassigning.ts";
import { property } from "./property.ts";

for (const [name, { scenarios, run }] of Object.entries(REASSIGNING_MODES)) {
  property(
    `${name} calls follow their variables`,
    300,
    scenarios,
    async (each) => {
      await run(each);
    },
  );
}
