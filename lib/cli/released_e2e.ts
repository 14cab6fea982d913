/** The files and metrics that `test_released.json` promises. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { BRACKET } from "../applications/optimization/test_problems.ts";
import { ball, mapped } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { assertHas } from "./test_runs.ts";
import released from "./test_released.json" with { type: "json" };
import { FIXTURE, MSD, namesIn, succeed, testInFolder } from "./test_runs.ts";

/** Nested keys are joined by a dot. */
function keysOf(value: unknown): string[] {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => [key, ...keysOf(inner).map((rest) => `${key}.${rest}`)]);
}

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
