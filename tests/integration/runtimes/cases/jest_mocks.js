import { jest } from "@jest/globals";
import { mockCases } from "./mocks.js";

export const cases = mockCases("jest.fn", jest.fn);
