import process from "node:process";
import { z } from "zod";

const Environment = z.object({
  PORT: z.coerce.number().int().min(0).max(65_535).default(8000),
  HOST: z.string().default("127.0.0.1"),
  DATABASE_URL: z.string().optional(),
  POOL_SIZE: z.coerce.number().int().min(1).default(10),
  TRACE: z.stringbool().default(false),
});

const { data, error } = Environment.safeParse(process.env);
if (error) throw new Error(`Bad environment\n${z.prettifyError(error)}`);

export const config = data;
