import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(
    () => ({ createOnigScanner, createOnigString }),
  ),
  async loadGrammar(scope) {
    const file = `syntaxes/${scope.replace("source.", "")}.json`;
    return parseRawGrammar(readFileSync(file, "utf8"), file);
  },
});

/** Each token that has a scope, as `scope text`. */
async function coloured(language: string, ...lines: string[]): Promise<string[]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = INITIAL;
  return lines.flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap(({ scopes: [, scope], startIndex, endIndex }) =>
      scope ? `${scope.split(".")[0]} ${line.slice(startIndex, endIndex)}` : [],
    );
  });
}

test("colours a statement", async () => {
  assert.deepEqual(await coloured("aimms-data", "Rate(d) := data { a : -2.e3 [km] } ; ! why"), [
    "variable Rate",
    "keyword :=",
    "keyword data",
    "constant -2.e3",
    "support [km]",
    "comment ! why",
  ]);
});

test("does not take elements for numbers or keywords", async () => {
  assert.deepEqual(await coloured("aimms-data", "04-Mar-47 1APN s-1 data nation"), []);
});

test("takes a row of numbers as one token", async () => {
  assert.deepEqual(await coloured("aimms-data", "a  1  -2.5  3  4-b"), ["constant 1  -2.5  3"]);
});

test("starts no comment in quotes, and ends an open quote with its line", async () => {
  assert.deepEqual(await coloured("aimms-data", "'a!b", "1"), [
    "string '",
    "string a!b",
    "constant 1",
  ]);
});

test("colours a model's declarations, and its comments as text", async () => {
  assert.deepEqual(
    await coloured("aimms", "Set Depots {", "  Comment: {", "    1 /*", "  }", "2"),
    ["storage Set", "entity Depots", "entity Comment", "string     1 /*", "constant 2"],
  );
});
