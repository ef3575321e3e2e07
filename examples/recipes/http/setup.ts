// What each server needs before it listens.
import { Egg } from "@egg/egg";
import { config } from "../../app/config.ts";
import { getTx } from "../../app/database.ts";
import { job } from "../../app/route.ts";
import { tenants } from "../../app/schema.ts";
import { createUser } from "../../app/users.ts";

/** Opens the database. Nothing else can reach PGlite, so there it adds a user. */
export const setUp = job(async (tx = Egg(getTx)) => {
  if (config.DATABASE_URL) return;
  const [{ id }] = await tx.insert(tenants).values({ name: "acme" })
    .returning();
  const email = "admin@acme.example";
  const token = await createUser({ tenantId: id, email, role: "admin" });
  console.log(`Your token is ${token}`);
});
