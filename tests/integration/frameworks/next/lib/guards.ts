import { hatchEggs } from "@egg/egg";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { findAdmin } from "./accounts";

export type Segments = { params: Promise<{ id: string }> };

/** `redirect` throws, and works only if Next.js gets that very error. */
export async function requireAdmin() {
  return findAdmin((await headers()).get("cookie")) ?? redirect("/login");
}

export const getId = async ({ params }: Segments) => (await params).id;

export const strict = hatchEggs.with({ strict: true });

export const route = hatchEggs.with({
  context: (request: Request, { params }: Segments) => ({ request, params }),
});
