import { fn } from "jest-mock";
import { vi } from "vitest";
import type { Case } from "./case.ts";
import { getUrl } from "./providers.ts";
import { provide, spyCases } from "./wrapped.ts";

export const cases: Case[] = [
  ...spyCases("Vitest's vi.fn", vi.fn as never),
  ...spyCases("Jest's fn", fn as never),
  {
    name: "Vitest's vi.spyOn, which hides the original, is refused",
    prepare() {
      const source = { hatch: getUrl };
      vi.spyOn(source, "hatch");
      return provide(source);
    },
    refuses: "invalid",
  },
];
