/** What the probe has seen since the server started. */
export interface Reading {
  acquired: number;
  released: number;
  /** Releases of a connection that was not out. */
  misreleased: number;
  /** Uncaught errors and unhandled rejections. */
  unhandled: number;
  /** Bytes, after garbage collection. */
  heapUsed: number;
}
