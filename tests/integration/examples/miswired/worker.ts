// Preloaded, it makes the job ask for a key that no job has.
import { Egg } from "@egg/egg";
import {
  getConnection,
  Transaction,
} from "../../../../examples/recipes/database.ts";

Egg.override(
  Transaction,
  ({ region: _ }: { region: string }, db = Egg(getConnection)) => db,
);
