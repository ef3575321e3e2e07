// Preloaded, it makes the job ask for a key that no job has.
import { Egg } from "@egg/egg";
import { getTx } from "../../../../examples/app/database.ts";

Egg.override(getTx, ({ region: _ }: { region: string }, tx = Egg(getTx)) => tx);
