// Each comment gives words that the compiler's error about the next line has.
import { Egg, hatchEggs } from "@egg/egg";

const getApi = ({ tenantId }: { tenantId: string }) => ({ tenantId });
const report = hatchEggs({ api: getApi }, ({ api }) => api);
const route = hatchEggs.with({ context: (id: number) => ({ id }) });
const numbered = hatchEggs.with({ context: (n: number) => ({ tenantId: n }) });

// Property 'tenantId' is missing
report({});
// Property 'tenantId' is missing
report({ tenant: "acme" });
// context lacks the key tenantId
route({ api: getApi }, ({ api }) => api);
// context lacks the key tenantId
route.with({ before: [getApi] });
// context gives the key tenantId another type than is needed
numbered({ api: getApi }, ({ api }) => api);
// 'number' is not assignable to type 'string'
route((id: string) => id);
// hatchEggs.sync takes no async function
hatchEggs.sync(() => Promise.resolve());
// the method has to take a callback first
Egg.around(new Date(), "getTime");

export class Service {
  // a decorated method has to be async
  @hatchEggs
  load() {}
}
