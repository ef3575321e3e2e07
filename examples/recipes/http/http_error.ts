/**
 * What to tell the client. The app, Express's body parser and Fastify all mark
 * a refusal with a 4xx. Any other error goes to the log, and no further.
 */
export function toAnswer(error: unknown) {
  const { status, statusCode = status, message } = Object(error);
  if (statusCode >= 400 && statusCode < 500) {
    const headers: Record<string, string> = statusCode === 401
      ? { "www-authenticate": "Bearer" }
      : {};
    return { status: Number(statusCode), headers, body: { error: message } };
  }
  console.error(error);
  return { status: 500, headers: {}, body: { error: "Internal Server Error" } };
}
