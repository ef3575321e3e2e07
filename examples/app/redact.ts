import type { Connection } from "./drivers.ts";

/**
 * Keeps a failed statement's values, such as addresses and hashes, out of its
 * error, and so out of every log and span that the error reaches.
 */
export function redacted(connection: Connection): Connection {
  return {
    async query(statement, values, ...rest) {
      try {
        return await connection.query(statement, values, ...rest);
      } catch (error) {
        // Drizzle is about to quote this very array in an error of its own.
        if (Array.isArray(values)) values.fill("?");
        // The driver's error quotes the row in `detail`.
        const { message, code, constraint } = Object(error);
        throw Object.assign(new Error(message), { code, constraint });
      }
    },
  };
}
