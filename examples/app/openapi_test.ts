// The app's hatched functions serve @hono/zod-openapi unchanged.
import assert from "node:assert/strict";
import { it } from "node:test";
import { createRoute, OpenAPIHono, z } from "@hono/zod-openapi";
import { testClient } from "hono/testing";
import { app } from "./app.ts";
import { Draft, NoteId } from "./input.ts";
import { nest } from "./nest.ts";
import { editNote, showUser } from "./routes.ts";

const json = <Schema>(schema: Schema) => ({ "application/json": { schema } });

const EditNote = createRoute({
  method: "put",
  path: "/notes/{id}",
  request: { params: NoteId, body: { content: json(Draft), required: true } },
  responses: {
    200: {
      description: "The note as it is now",
      content: json(z.object({ id: z.number(), text: z.string() })),
    },
  },
});

const documented = new OpenAPIHono().openapi(EditNote, (c) => {
  const { id } = c.req.valid("param");
  return editNote({ c, id, body: c.req.valid("json") });
});

// @ts-expect-error A user is not the response that the route promises.
new OpenAPIHono().openapi(EditNote, (c) => showUser({ c }));
// @ts-expect-error editNote needs the id and the body.
new OpenAPIHono().openapi(EditNote, (c) => editNote({ c }));

it("serves a documented route", { timeout: 120_000 }, async () => {
  await using _nest = nest;
  const client = testClient(app);
  const tenant = { tenant: "acme", email: "admin@acme.example" };
  const { token } = await (await client.tenants.$post({ json: tenant })).json();
  const options = { headers: { authorization: `Bearer ${token}` } };
  const added = await client.notes.$post({ json: { text: "old" } }, options);
  const param = { id: String((await added.json()).id) };

  const { $put } = testClient(documented).notes[":id"];
  const edited = await $put({ param, json: { text: "new" } }, options);
  assert.equal((await edited.json()).text satisfies string, "new");
  assert.equal((await $put({ param, json: { text: "new" } })).status, 401);
  // @ts-expect-error The text is a string.
  assert.equal((await $put({ param, json: { text: 7 } }, options)).status, 400);

  const info = { title: "Notes", version: "1" };
  const { paths } = documented.getOpenAPIDocument({ openapi: "3.0.0", info });
  assert.deepEqual(Object.keys(paths), ["/notes/{id}"]);
});
