import { log } from "./case.ts";

export function* openGateway(name: string) {
  log.push(`open ${name}`);
  yield name;
  log.push(`close ${name}`);
}

export function* getGateway() {
  yield* openGateway("real");
}
