// It is checked under `experimentalDecorators`, and never run.
import { Egg, hatchEggs } from "@egg/egg";

const getPort = () => 80;
const route = hatchEggs.with({ context: (host: string) => ({ host }) });

export class Service {
  @route
  async address(host: string, port = Egg(getPort)) {
    return `${host}:${await port}`;
  }
  // @ts-expect-error: returns a promise once hatched
  @hatchEggs
  port(port = Egg(getPort)) {
    return port;
  }
}

// @ts-expect-error: a class is a provider, and cannot be hatched
@hatchEggs
export class Plain {}

// @ts-expect-error: nor with a context
@route
export class Routed {}
