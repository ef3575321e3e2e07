// What a client sends, checked. Whatever does not fit is a 400.
import { zValidator } from "@hono/zod-validator";
import type { ValidationTargets } from "hono";
import { HTTPException } from "hono/http-exception";
import { z } from "zod";

export const MAX_BODY_BYTES = 100_000;

const Id = z.coerce.number<string>().pipe(z.int32().nonnegative());
const Email = z.email().max(254).toLowerCase();
const Text = z.string().min(1).max(10_000)
  .refine((text) => !text.includes("\0"), "PostgreSQL cannot store NUL");

export const NoteId = z.object({ id: Id });
export const Page = z.object({
  after: Id.default(0),
  limit: z.coerce.number<string>().int().min(1).max(100).default(20),
});
export const SignUp = z.object({ tenant: Text, email: Email });
export const Draft = z.object({
  text: Text,
  isPublic: z.boolean().default(false),
});
export const Invitees = z.array(Email).min(1).max(50);

export type Page = z.infer<typeof Page>;
export type SignUp = z.infer<typeof SignUp>;
export type Draft = z.infer<typeof Draft>;

/** Hono's validator, with a 400 in the shape of the app's other errors. */
export function valid<
  Target extends keyof ValidationTargets,
  Schema extends z.ZodType,
>(target: Target, schema: Schema) {
  return zValidator(target, schema, (result) => {
    if (!result.success) throw badRequest(result.error);
  });
}

/** For a server that has no validators. */
export function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (!result.success) throw badRequest(result.error);
  return result.data;
}

function badRequest(error: z.core.$ZodError) {
  return new HTTPException(400, { message: z.prettifyError(error) });
}
