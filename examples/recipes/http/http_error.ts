/** Express and Fastify take the response's status from such an error. */
export class HttpError extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}
