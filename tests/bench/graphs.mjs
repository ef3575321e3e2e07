/**
 * Writes the source of large graphs. Closures from one factory would share
 * their code and its type feedback, which real providers do not.
 */

const IMPORTS = `
import { Egg, hatchEggs } from "@egg/egg";
import { keep } from "./services.mjs";`;

const repeat = (size, write, separator = "\n") =>
  Array.from({ length: size }, (_, index) => write(index)).join(separator);

/** Each provider needs the one before it. The answer is tenantId + size. */
export function chainSource(size) {
  const last = size - 1;
  const link = (i) =>
    `const get${i + 1} = (previous = Egg(get${i})) =>
      ({ previous, depth: previous.depth + 1 });`;
  return `${IMPORTS}
    const get0 = () => ({ previous: null, depth: 1 });
    ${repeat(last, link)}
    const handle = (tenantId, end = Egg(get${last})) =>
      tenantId + keep(end).depth;

    export const positional = hatchEggs(handle);
    export function byHand(tenantId) {
      let value = get0();
      ${repeat(last, (i) => `value = get${i + 1}(value);`)}
      return handle(tenantId, value);
    }`;
}

/** The function needs every provider. The answer is tenantId + size. */
export function fanSource(size) {
  const list = (write) => repeat(size, write, ", ");
  const values = list((i) => `value${i}`);
  const body = `keep([${values}]).reduce(add, tenantId)`;
  return `${IMPORTS}
    ${repeat(size, (i) => `const get${i} = () => ({ weight: 1 });`)}
    const add = (sum, { weight }) => sum + weight;
    const handle = (tenantId, ${list((i) => `value${i} = Egg(get${i})`)}) =>
      ${body};
    const handleTable = hatchEggs(
      { ${list((i) => `value${i}: get${i}`)} },
      ({ tenantId, ${values} }) => ${body},
    );

    export const positional = hatchEggs(handle);
    export const table = (tenantId) => handleTable({ tenantId });
    export const byHand = (tenantId) =>
      handle(tenantId, ${list((i) => `get${i}()`)});`;
}
