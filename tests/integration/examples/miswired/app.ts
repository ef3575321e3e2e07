// Preloaded, it makes a route ask for a key that no request has.
import { Egg } from "@egg/egg";
import { getPage } from "../../../../examples/app/input.ts";

Egg.override(
  getPage,
  ({ pageSize }: { pageSize: number }) => ({ after: 0, limit: pageSize }),
);
