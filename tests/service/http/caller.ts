// A caller of the service, with types that openapi-typescript made from /openapi.json.
import createClient from "openapi-fetch";
import type { components, operations, paths } from "./parsewood.js";

type Schemas = components["schemas"];
declare const process: { argv: string[] };

const api = createClient<paths>({ baseUrl: process.argv[2] });
const grammar = "S -> NP 'runs'\nNP -> 'she'";

function answer<T>(result: { data?: T; error?: Schemas["Problem"] }): T {
  if (result.data === undefined) throw new Error(result.error?.detail);
  return result.data;
}

const stored = answer(await api.POST("/v1/grammars", { body: { grammar } }));
const path = { name: "typed" };
await api.PUT("/v1/names/{name}", {
  params: { path, header: { "If-None-Match": "*" } },
  body: { grammar_id: stored.id },
});
const page = answer(await api.GET("/v1/names", { params: { query: { limit: 5 } } }));
console.log(page.names.map((entry) => entry.name).join());

const parsed = answer(
  await api.POST("/v1/parse", { body: { grammar_name: path.name, sentence: "she runs" } }),
);
console.log(parsed.trees?.[0]?.bracketed);

const located = answer(
  await api.POST("/v1/parse", { body: { grammar, sentence: "she runs", tree_formats: ["json"] } }),
);
console.log(located.trees?.[0]?.json?.children?.[0]?.children?.[0]?.token);

const request: operations["parse"]["requestBody"]["content"]["application/json"] = {
  grammar: [{ lhs: "S", rhs: ["N", { token: "runs" }] }, { lhs: "N", rhs: [{ token: "she" }] }],
  tokens: [{ word: "he", tag: "N" }, "runs"],
  parser: "cky",
  options: { method: 2 },
  include: ["count"],
};
console.log(answer(await api.POST("/v1/parse", { body: request })).tree_count);

const batch = await api.POST("/v1/parse/batch", {
  body: { grammar, sentences: ["she runs", ["runs"]] },
  parseAs: "text",
});
for (const text of answer(batch).trim().split("\n")) {
  const line: Schemas["ResultLine"] | Schemas["ErrorLine"] = JSON.parse(text);
  console.log("error" in line ? line.error.code : line.accepted);
}

const generated = answer(await api.POST("/v1/generate", { body: { grammar } }));
console.log(generated.sentences.flat().join(" "));

const { error } = await api.DELETE("/v1/grammars/{grammar_id}", {
  params: { path: { grammar_id: stored.id } },
});
if (error?.code === "grammar_in_use") console.log(error.status + 0, error.type, error.names?.[0]);

export function mistakes() {
  // @ts-expect-error: there is no such parser.
  api.POST("/v1/parse", { body: { grammar, sentence: "", parser: "lalr(9)" } });
  // @ts-expect-error: `to` is required.
  api.POST("/v1/transform", { body: { grammar } });
  // @ts-expect-error: there is no such member.
  return parsed.acepted;
}
