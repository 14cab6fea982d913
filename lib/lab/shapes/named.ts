/** Shapes as users give them: by name, by file, by folder, or in memory. */
import { OptionError } from "../../base/errors.ts";
import type { Control } from "../../base/progress.ts";
import { checked, listOf, PATH, such, suggestion } from "../../base/schema.ts";
import { trefoil } from "../../examples/knot.ts";
import { quadruped } from "../../examples/quadruped.ts";
import { bentTube, doubleTorus, starfish } from "../../examples/tubes.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { asMesh } from "../../geometry/schemas.ts";
import { printable } from "../../io/encoding.ts";
import { exampleMesh } from "../../io/example.ts";
import { loadMesh } from "../../io/files.ts";
import type { LoadedMesh } from "../../io/read_mesh.ts";
import { earlierResults } from "../../output/results_folder.ts";
import { MESH_OPTIONS, toSolid } from "../../repair/solidify.ts";
import { defaultPlaces, type Places, SETS } from "../places.ts";
import { bareName, fileShape, folderShapes, isMeshFile, manifestShapes, type Shape } from "./shapes.ts";

export type NamedMesh = Mesh & { name: string };

/** A name of the benchmark's, a mesh file, a folder of them, `example:NAME`, or a mesh with a name. */
export type ShapeSource = string | NamedMesh;

const EXAMPLE = "example:", BENCHMARK = "benchmark:";
const EXAMPLES: Record<string, () => Promise<LoadedMesh>> = {
  "bent-tube": bentTube,
  "bunny": exampleMesh,
  "double-torus": doubleTorus,
  "knot": () => toSolid(trefoil(), "knot"),
  "quadruped": quadruped,
  "starfish": starfish,
};

async function example(name: string): Promise<LoadedMesh> {
  if (Object.hasOwn(EXAMPLES, name)) return { ...await EXAMPLES[name](), name };
  throw new OptionError(`no example is named ${printable(name, 60)}; there are ${Object.keys(EXAMPLES).join(", ")}`);
}

async function holdsOnlyResults(folder: string): Promise<boolean> {
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch(() => undefined);
  return entries?.every(({ name }) => !isMeshFile(name)) === true && await earlierResults(folder) !== undefined;
}

/** The user's own file or folder comes before a benchmark shape of the same name. */
async function shapesAt(source: string, places: Places): Promise<(Shape | LoadedMesh)[]> {
  if (source.startsWith(EXAMPLE)) return [await example(source.slice(EXAMPLE.length))];
  const isListed = source.startsWith(BENCHMARK), name = isListed ? source.slice(BENCHMARK.length) : source;
  const found = isListed ? undefined : await Deno.stat(source).catch(() => undefined);
  if (found && !found.isDirectory) return [await fileShape(source)];
  // `msd sweep fish --out fish` must do the same the second time.
  if (found && !await holdsOnlyResults(source)) return await folderShapes(source);
  const known = (await Promise.all(SETS.map((set) => manifestShapes(places, set)))).flat();
  const listed = known.find((shape) => shape.name === name);
  if (listed) return [listed];
  if (found) return await folderShapes(source);
  const isPath = isMeshFile(source) || /[\\/]/.test(source);
  const hint = `, and no benchmark shape has that name${suggestion(name, known.map((shape) => shape.name))}`;
  throw new OptionError(`${printable(source, 200)}: no such file${isPath ? "" : hint}`);
}

const SOURCES = listOf(
  such<ShapeSource>("a name, a file, or a mesh with a name", (source) => {
    const name = typeof source === "string" ? source : Object(source).name;
    return typeof name === "string" && name !== "";
  }),
  1,
);

/** A copy, since the caller may change the mesh between its hashing and its build. */
function meshOf(source: NamedMesh): NamedMesh {
  const { name, positions, triangles } = asMesh(source, printable(source.name, 200));
  return { name: bareName(name), positions: positions.slice(), triangles: triangles.slice() };
}

/** Each under its bare name, which must tell it from the others. */
export async function resolveShapes(sources: readonly ShapeSource[], places: Places): Promise<(Shape | NamedMesh)[]> {
  const shapes: (Shape | NamedMesh)[] = [];
  for (const source of checked(SOURCES, sources, "shapes")) {
    shapes.push(...typeof source === "string" ? await shapesAt(source, places) : [meshOf(source)]);
  }
  const twice = [...Map.groupBy(shapes, ({ name }) => name)].find(([, same]) => same.length > 1);
  if (twice) throw new OptionError(`two shapes are named ${printable(twice[0], 60)}; rename one`);
  return shapes;
}

/** One shape as `sweep` would take it: a name of the benchmark's, a mesh file, or `example:NAME`. It has its bare name. */
export async function loadShape(source: string, options: Control & { repair?: boolean } = {}): Promise<LoadedMesh> {
  checked(MESH_OPTIONS, options);
  const [shape, ...others] = await shapesAt(checked(PATH, source, "the shape"), defaultPlaces());
  if (others.length > 0) throw new OptionError(`${printable(source, 200)}: it is a folder of several shapes`);
  if ("positions" in shape) return shape;
  const mesh = await loadMesh(await shape.locate(options.signal), {
    ...options,
    repair: options.repair || shape.repair,
  });
  return { ...mesh, name: shape.name };
}
