import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { posix } from "node:path";

const CORE = "base numerics geometry repair io medial skeleton primitives search refine diagram pipeline".split(" ");
const PURE = ["baselines", "examples", "applications"];
const LAYERS = [...CORE, ...PURE, "view", "output", "editor", "lab", "benchmark", "cli"];

const SOURCES = readdirSync(import.meta.dirname!, { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\/.*\.ts$/.test(path) && !/_(test|e2e|bench)\.ts$|\/test_|^tools\//.test(path))
  .map((path) => ({
    path,
    layer: path.split("/")[0],
    code: Deno.readTextFileSync(`${import.meta.dirname}/${path}`).replace(/\/\*\*[^]*?\*\/|(^|\s)\/\/.*/g, ""),
  }));

Deno.test("a folder imports only from those before it, and never from tests or the public entry points", () => {
  assert.deepEqual(SOURCES.filter(({ layer }) => !LAYERS.includes(layer)).map(({ path }) => path), []);
  const imports = SOURCES.flatMap(({ path, layer, code }) =>
    Array.from(
      code.matchAll(/(?:from |import |import\(|new URL\()"(\.[^"]+\.ts|msd(?:\/\w+)?)"/g),
      ([, name]) => ({ path, layer, target: name.startsWith(".") ? posix.join(path, "..", name) : name }),
    )
  );
  assert.ok(imports.some(({ path, target }) => path === "pipeline/tasks.ts" && target === "pipeline/worker.ts"));
  const wrong = imports.filter(({ layer, target }) =>
    !LAYERS.slice(0, LAYERS.indexOf(layer) + 1).includes(target.split("/")[0]) || /_test\.ts$|\/test_/.test(target)
  );
  assert.deepEqual(wrong.map(({ path, target }) => `${path} imports ${target}`), []);
});

Deno.test("from base to pipeline, only io/files.ts uses Deno or the console", () => {
  const users = SOURCES.filter(({ layer, code }) => CORE.includes(layer) && /\bDeno\.|\bconsole\b/.test(code));
  assert.deepEqual(users.map(({ path }) => path), ["io/files.ts"]);
});
