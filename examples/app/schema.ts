import {
  boolean,
  index,
  integer,
  pgTable,
  text,
  timestamp,
  unique,
} from "drizzle-orm/pg-core";

const id = () => integer("id").primaryKey().generatedAlwaysAsIdentity();
const tenantId = () =>
  integer("tenant_id").notNull().references(() => tenants.id);
const userId = () => integer("user_id").notNull().references(() => users.id);

export const tenants = pgTable("tenants", {
  id: id(),
  name: text("name").notNull(),
});

export const users = pgTable("users", {
  id: id(),
  tenantId: tenantId(),
  email: text("email").notNull(),
  role: text("role", { enum: ["admin", "member"] }).notNull(),
  tokenHash: text("token_hash").notNull().unique(),
}, (users) => [unique().on(users.tenantId, users.email)]);

export const notes = pgTable("notes", {
  id: id(),
  tenantId: tenantId(),
  userId: userId(),
  text: text("text").notNull(),
  isPublic: boolean("is_public").notNull().default(false),
}, (notes) => [index().on(notes.tenantId, notes.id)]);

/** Who has taken a copy of a tenant's notes. */
export const downloads = pgTable("downloads", {
  userId: userId(),
  at: timestamp("at", { withTimezone: true }).notNull().defaultNow(),
});
