/** What the probe has seen since the server started. */
export interface Reading {
  acquired: number;
  released: number;
  /** Loans of a connection that was out already. */
  shared: number;
  /** Uncaught errors and unhandled rejections. */
  unhandled: number;
  /** Bytes, after garbage collection. */
  heapUsed: number;
}
