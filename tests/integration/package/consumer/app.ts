// A user's program. It has no types but ECMAScript's and those Egg brings.
import { Egg, EggHatchingError, hatchEggs, Nest } from "@egg/egg";

const log: string[] = [];

async function* getDb({ region }: { region: string }) {
  yield { region };
  log.push("closed");
}
const getPort = () => 80;

const locate = hatchEggs({ db: getDb }, ({ db }) => db.region);
const listen = hatchEggs.sync((port = Egg(getPort)) => port);

class Service {
  @hatchEggs
  async next(port = Egg(getPort)) {
    return await port + 1;
  }
}

log.push(await locate({ region: "eu" }));
{
  await using nest = new Nest({ region: "us" });
  log.push((await nest.hatch(getDb)).region);
}
{
  using _ = Egg.override(getPort, () => 8080);
  log.push(listen().toFixed());
}
log.push((await new Service().next()).toFixed());

// These lines would compile if the types had fallen back to `any`.
// @ts-expect-error: the region is missing
await locate({}).catch((error: unknown) => {
  if (error instanceof EggHatchingError) log.push(error.code);
});
// @ts-expect-error: the port is a number
const _text: string = listen();

export default log;
