/**
 * The application that every contender wires. It does next to no work, so that
 * the wiring is what gets timed.
 */

/** Counts the work, so that a contender that skips some is found out. */
export const ledger = {
  opened: 0,
  closed: 0,
  admitted: 0,
  spans: 0,
  kept: undefined,
};

/** Made once, because capturing a stack would outweigh all the rest. */
export const refusal = new Error("No such tenant");

class Database {
  isOpen = true;

  constructor(config) {
    this.pageSize = config.pageSize;
    ledger.opened++;
  }

  close() {
    this.isOpen = false;
    ledger.closed++;
    return Promise.resolve();
  }

  [Symbol.asyncDispose]() {
    return this.close();
  }
}

export const createConfig = () => ({ pageSize: 20 });
export const connect = (config) => Promise.resolve(new Database(config));
export const createUsers = (db) => ({ db, count: 3 });
export const createOrders = (db) => ({ db, count: 4 });
export const createApi = (tenantId) => ({ tenantId });

/** A guard's work. */
export function admit(tenantId) {
  if (!(tenantId >= 0)) throw refusal;
  ledger.admitted++;
}

/** The body of a request. Its answer depends on all five services. */
export function respond(users, orders, api) {
  if (api.tenantId < 0) return Promise.reject(refusal);
  const { db } = users;
  if (db !== orders.db || !db.isOpen) {
    throw new Error("Users and orders do not share one open database");
  }
  return Promise.resolve(
    api.tenantId + db.pageSize + users.count + orders.count,
  );
}

/** Lets a value escape, so that no optimiser can skip making it. */
export function keep(value) {
  return ledger.kept = value;
}

/** The body of a call that has one provider. */
export const readConfig = (tenantId, config) =>
  tenantId + keep(config).pageSize;
