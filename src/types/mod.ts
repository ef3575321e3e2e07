export type { Around } from "./around.ts";
export type { Egg, EggConstructor } from "./egg.ts";
export type {
  CheckOptions,
  EggGraph,
  EggGraphEdge,
  EggGraphNode,
  EggWarning,
} from "./graph.ts";
export type { Forms, HatchEggs, Hatcher } from "./hatch_eggs.ts";
export type { EggOptions, HatchOptions } from "./options.ts";
export type { ArgsOf, Opened, Provider, ValueOf } from "./providers.ts";
export type { AtLeast, Given, Values } from "./tables.ts";
export type { Tracer } from "./tracer.ts";
