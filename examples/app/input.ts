// What a client sends, checked. Whatever does not fit is a 400.
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { z } from "zod";

const Id = z.coerce.number().pipe(z.int32().nonnegative());
const Email = z.email().max(254).toLowerCase();
const Text = z.string().min(1).max(10_000)
  .refine((text) => !text.includes("\0"), "PostgreSQL cannot store NUL");

const Page = z.object({
  after: Id.default(0),
  limit: z.coerce.number().int().min(1).max(100).default(20),
});
const SignUp = z.object({ tenant: Text, email: Email });
const NewNote = z.object({ text: Text });
const Invitees = z.array(Email).min(1).max(50);

export type Page = z.infer<typeof Page>;

export const getPage = ({ c }: { c: Context }) => parse(Page, c.req.query());
export const getSignUp = ({ c }: { c: Context }) => parseBody(SignUp, c);
export const getNewNote = ({ c }: { c: Context }) => parseBody(NewNote, c);
export const getInvitees = ({ c }: { c: Context }) => parseBody(Invitees, c);

function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new HTTPException(400, { message: z.prettifyError(result.error) });
}

async function parseBody<T>(schema: z.ZodType<T>, c: Context): Promise<T> {
  const body: unknown = await c.req.json().catch((cause) => {
    throw new HTTPException(400, { message: "The body is not JSON", cause });
  });
  return parse(schema, body);
}
