/**
 * The timed loops. Each contender is bundled with its own copy, so no call site
 * is shared. A loop returns the sum of each answer less its tenantId.
 */
import { refusal } from "./contenders/services.mjs";

/** Keeps the input varying, and a small integer. */
const TENANT_MASK = 1023;

export async function awaiting(call, count) {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const tenantId = index & TENANT_MASK;
    sum += await call(tenantId) - tenantId;
  }
  return sum;
}

export function synchronous(call, count) {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const tenantId = index & TENANT_MASK;
    sum += call(tenantId) - tenantId;
  }
  return sum;
}

/** Counts the calls that fail with the body's own error. */
export async function failing(call, count) {
  let refused = 0;
  for (let index = 0; index < count; index++) {
    try {
      await call(-1);
    } catch (error) {
      if (error !== refusal) throw error;
      refused++;
    }
  }
  return refused;
}
