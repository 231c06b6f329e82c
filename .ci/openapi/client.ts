// A client of the service example. It must pass `tsc`, and then gets the answers that its types promise.

import createClient from "openapi-fetch";
import type { components, paths } from "./notes.js";

type Schemas = components["schemas"];

/** Compiles only if the two types are the same, so `any` and `unknown` do not pass. */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

function expect<T>(actual: T, expected: T) {
  if (actual !== expected) throw new Error(`expected ${expected}, got ${actual}`);
}

export async function run(baseUrl: string) {
  const as = (user: string) => createClient<paths>({
    baseUrl,
    headers: { authorization: `Basic ${btoa(`${user}:demo`)}` },
  });
  const [ann, bob, eve] = [as("ann"), as("bob"), as("eve")];

  const created = await ann.POST("/notes", { body: { text: "typed" } });
  if (created.error) throw new Error(created.error.detail);
  true satisfies Same<typeof created.data, Schemas["Note"]>;
  expect(created.response.status, 201);
  expect(created.data.author, "ann");

  const listed = await bob.GET("/notes", { params: { query: { author: "ann" } } });
  expect(listed.data?.at(-1)?.text, "typed");

  const note = { params: { path: { id: created.data.id } } };
  const refused = await bob.DELETE("/notes/{id}", note);
  true satisfies Same<typeof refused.error, Schemas["ProblemDetails"] | undefined>;
  expect(refused.error?.detail, "Only ann may delete this note.");
  expect((await eve.GET("/users/me")).error?.status, 401);
  expect((await ann.DELETE("/notes/{id}", note)).response.status, 204);
  expect((await ann.GET("/notes/{id}", note)).error?.status, 404);

  // @ts-expect-error: the text is a string
  expect((await ann.POST("/notes", { body: { text: 7 } })).error?.field, "text");
  // @ts-expect-error: the id is a number
  expect((await ann.GET("/notes/{id}", { params: { path: { id: "first" } } })).response.status, 404);
  console.log("The client's types and answers agree.");
}
