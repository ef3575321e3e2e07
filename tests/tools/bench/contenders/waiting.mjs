/** Three providers that wait, and need nothing from each other. */
import { Egg, hatchEggs } from "@egg/egg";

const later = (value) => new Promise((done) => setTimeout(done, 50, value));
const getPrice = () => later(100);
const getTax = () => later(20);
const getShipping = () => later(3);

const total = (
  tenantId,
  price = Egg(getPrice),
  tax = Egg(getTax),
  shipping = Egg(getShipping),
) => tenantId + price + tax + shipping;

export const byHand = async (tenantId) =>
  total(tenantId, ...await Promise.all([getPrice(), getTax(), getShipping()]));
export const concurrent = hatchEggs.with({ concurrent: true })(total);
export const sequential = hatchEggs(total);
