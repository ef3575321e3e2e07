// A user's CommonJS library, which mixed.ts imports.
import { Egg, Nest } from "@egg/egg";

export const getHost = (port = Egg(() => 80)) => `host:${port}`;
export const declared = new Egg(getHost);
export const nest = new Nest();
