// In one bundle with colliding.ts, these names force the bundler to rename its.
export const account = ["neighbour's account"];
export const getStore = () => "neighbour's store";

function Egg(size: string[]) {
  return `a ${size} egg`;
}
export { Egg as layBreakfast };
