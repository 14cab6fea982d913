/** A small benchmark in a temporary folder, and made-up rows. */
import { fromCSV } from "arquero";
import { join } from "node:path";
import { box } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { type Places, sha256 } from "../lab/places.ts";
import type { ManifestEntry } from "../lab/shapes/download.ts";
import type { RunOptions } from "./options.ts";
import type { Results, Row } from "./results.ts";
import { runShard } from "./run.ts";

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

export function rowOf(method: string, shape: string, findings: Partial<Row>): Row {
  const status = findings.failure ? "failed" : "ok";
  return { method, shape, status, seed: 1, threads: 1, jobs: 1, commit: "0e1", hardware: "h", key: "007", ...findings };
}

export function resultsOf(rows: Row[]): Results {
  return { dataSet: "folder", shapes: [...new Set(rows.map(({ shape }) => shape))], seed: 1, rows, gridRows: [] };
}

/** The body of a method that gives back its mesh. */
export const COPY = "return { counts: { d: options.seed }, reconstruction: mesh };";

/** Runs rows without writing a report, and gives how many were run. */
export async function fill({ places, folder }: Bench, options: RunOptions) {
  let measured = 0;
  const path = await runShard("1/1", { out: join(folder, "shards"), onNote: () => measured++, ...options }, places);
  return { measured, rows: JSON.parse(await Deno.readTextFile(path)).rows as Row[] };
}

const TEXT = "method shape status options input.repairs warnings failure commit hardware key".split(" ");

export function rowsFromCsv(text: string): Row[] {
  const value = (key: string, cell: string) => TEXT.includes(key) ? cell.replace(/^'/, "") : JSON.parse(cell);
  return fromCSV(text, { autoType: false }).objects().map((cells) =>
    Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell).map(([key, cell]) => [key, value(key, cell)]))
  ) as Row[];
}
