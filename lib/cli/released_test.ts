/** What has been released keeps working. `test_released.json` lists it: add to that file, and never take from it. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { BRACKET } from "../applications/optimization/test_problems.ts";
import { ball, mapped } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import released from "./test_released.json" with { type: "json" };
import { FIXTURE, MSD, namesIn, ROOT, succeed, testInFolder } from "./test_runs.ts";

function assertHas(found: string[], promised: string[], what: string) {
  assert.deepEqual(promised.filter((name) => !found.includes(name)), [], `missing from ${what}`);
}

/** Nested keys are joined by a dot. */
function keysOf(value: unknown): string[] {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => [key, ...keysOf(inner).map((rest) => `${key}.${rest}`)]);
}

Deno.test("every released value and type is exported", async () => {
  const { imports } = JSON.parse(await Deno.readTextFile(join(ROOT, "deno.json")));
  for (const [module, { values, types }] of Object.entries(released.exports)) {
    assertHas(Object.keys(await import(module)), values, module);
    const { nodes } = JSON.parse(await succeed([Deno.execPath(), "doc", "-q", "--json", imports[module]], ROOT));
    const [{ symbols }] = Object.values<{ symbols: { name: string }[] }>(nodes);
    assertHas(symbols.map(({ name }) => name), types, module);
  }
});

Deno.test("every released command has its flags", async () => {
  for (const [command, flags] of Object.entries(released.flags)) {
    assertHas((await succeed([...MSD, command, "--help"], ROOT)).match(/(?<=^ {2})--[a-z-]+/gm)!, flags, command);
  }
});

testInFolder("every command writes its released files and metrics", async (folder) => {
  const at = (...names: string[]) => join(folder, ...names);
  await saveMesh(at("meshes/a.obj"), mapped(ball(2), ([x, y, z]) => [3 * x, 1.5 * y, z]));
  await Deno.copyFile(FIXTURE, at("a.msd"));
  await Deno.writeTextFile(at("problem.json"), JSON.stringify(BRACKET));
  await Deno.writeTextFile(at("recipe.json"), JSON.stringify({ pieces: [{ diagram: "a.msd" }] }));
  for (const [line, { files, metrics }] of Object.entries(released.outputs)) {
    const words = line.split(" "), out = words[0];
    await succeed([...MSD, ...words, "--out", out], folder, { MSD_CACHE: at("cache") });
    assertHas(namesIn(at(out)), files, line);
    const path = at(out, "metrics.json");
    assertHas(existsSync(path) ? keysOf(JSON.parse(await Deno.readTextFile(path))) : [], metrics, line);
  }
});
