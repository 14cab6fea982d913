/** A small benchmark in a temporary folder, and made-up rows. */
import type { RunOptions } from "./options.ts";
import { planRun } from "./run.ts";
import { fillSlots, slotsOf } from "./runner.ts";
import { join } from "node:path";
import { box } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { type Places, sha256 } from "../lab/places.ts";
import type { ManifestEntry } from "../lab/shapes/download.ts";
import type { Results } from "./results.ts";
import type { Findings, Row } from "./row.ts";

export interface Bench extends AsyncDisposable {
  folder: string;
  places: Places & { meshes: string };
  entries: ManifestEntry[];
  /** Writes a method's module with this body of `run(mesh, options)`, and returns its path. */
  method(name: string, body: string): Promise<string>;
}

/** Boxes of lengths 1, 2 and so on, of which the first is the quick set. The source is no address at all. */
export async function smallBench(names: string[] = ["one", "two"]): Promise<Bench> {
  const folder = await Deno.makeTempDir(), at = (name: string): string => join(folder, name);
  const places = {
    manifests: { standard: at("m.json"), field: at("field.json") },
    results: at("results"),
    cache: at("cache"),
    downloads: at("cache/meshes"),
    meshes: at("meshes"),
    source: "",
  };
  const entries: ManifestEntry[] = [];
  for (const [i, name] of names.entries()) {
    const file = `${name}.obj`, path = join(places.meshes, file);
    await saveMesh(path, box(i + 1));
    const hash = sha256(await Deno.readFile(path));
    entries.push({ name, file, quick: i === 0, repo: "a/b", commit: "c", path: `d e/${file}`, sha256: hash });
  }
  await Deno.writeTextFile(places.manifests.standard, JSON.stringify(entries));
  return {
    folder,
    places,
    entries,
    async method(name, body): Promise<string> {
      await Deno.writeTextFile(at(`${name}.ts`), `export default { name: "${name}", run(mesh, options) { ${body} } };`);
      return at(`${name}.ts`);
    },
    [Symbol.asyncDispose]: () => Deno.remove(folder, { recursive: true }),
  };
}

export function rowOf(method: string, shape: string, findings: Findings): Row {
  const status = findings.failure ? "failed" : "ok";
  return { method, shape, status, seed: 1, threads: 1, jobs: 1, commit: "0e1", hardware: "h", key: "007", ...findings };
}

export function resultsOf(rows: Row[]): Results {
  const shapes = [...new Set(rows.map(({ shape }) => shape))], entries = rows.map((row) => ({ row }));
  return { dataSet: "folder", shapes, quickShapes: shapes.slice(0, 1), seed: 1, entries, gridRows: [] };
}

/** The body of a method that gives back its mesh. */
export const COPY = "return { counts: { d: options.seed }, reconstruction: mesh };";

/** Runs rows without writing a report, and gives how many were run. */
export async function fill({ places }: Bench, options: RunOptions) {
  const { chosen, shapes, settings, store } = await planRun(options, places);
  const slots = await slotsOf(chosen, shapes, settings.seed, store);
  return { measured: await fillSlots(slots, "row", settings, store), rows: slots.map(({ entry }) => entry!.row) };
}
