import { hatchEggs } from "@egg/egg";
import { fn } from "jest-mock";
import { vi } from "vitest";
import { body, type Case } from "./case.ts";
import { outcomeOf, STRANGER } from "./guards.ts";
import { mockCases, refuseStranger } from "./mocks.js";
import { getUrl } from "./providers.ts";
import { provide, spyCases } from "./wrapped.ts";

export const cases: Case[] = [
  ...spyCases("Vitest's vi.fn", vi.fn as never),
  ...spyCases("Jest's fn", fn as never),
  ...mockCases("vi.fn", vi.fn),
  {
    // Jest's mocks do not show what they will run once.
    name: "vi.fn gets the keys of an implementation that it runs once",
    prepare: () => async () => {
      const guard = vi.fn(() => {});
      const enter = hatchEggs.with({ before: [guard] })({}, () => body("in"));
      const call = () => outcomeOf(() => enter(STRANGER));
      const first = await call();
      guard.mockImplementationOnce(refuseStranger);
      return [first, await call(), await call()];
    },
    gives: ["in", "forbidden", "in"],
    logs: ["body", "body"],
  },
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
