/** Shapes as users give them: by name, by file, by folder, or in memory. */
import { OptionError } from "../../base/errors.ts";
import type { Control } from "../../base/progress.ts";
import { trefoil } from "../../examples/knot.ts";
import { quadruped } from "../../examples/quadruped.ts";
import { bentTube, doubleTorus, starfish } from "../../examples/tubes.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { printable } from "../../io/encoding.ts";
import { exampleMesh } from "../../io/example.ts";
import { loadMesh } from "../../io/files.ts";
import type { LoadedMesh } from "../../io/read_mesh.ts";
import { toSolid } from "../../repair/solidify.ts";
import { defaultPlaces, type Places, SETS } from "../places.ts";
import { bareName, fileShape, folderShapes, isMeshFile, manifestShapes, type Shape } from "./shapes.ts";

export type NamedMesh = Mesh & { name: string };

/** A name of the benchmark's, a mesh file, a folder of them, `example:NAME`, or a mesh with a name. */
export type ShapeSource = string | NamedMesh;

const EXAMPLE = "example:";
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

async function shapesAt(source: string, places: Places): Promise<(Shape | LoadedMesh)[]> {
  if (source.startsWith(EXAMPLE)) return [await example(source.slice(EXAMPLE.length))];
  for (const set of SETS) {
    const listed = (await manifestShapes(places, set)).find(({ name }) => name === source);
    if (listed) return [listed];
  }
  const found = await Deno.stat(source).catch(() => undefined);
  if (found?.isDirectory) return await folderShapes(source);
  if (found) return [await fileShape(source)];
  const isPath = isMeshFile(source) || /[\\/]/.test(source);
  throw new OptionError(
    `${printable(source, 200)}: no such file${isPath ? "" : ", and no benchmark shape has that name"}`,
  );
}

function meshOf(source: NamedMesh): NamedMesh {
  const { name, positions, triangles } = Object(source);
  if (typeof name === "string" && name && positions?.length && triangles?.length) {
    return { name: bareName(name), positions, triangles };
  }
  throw new OptionError("a shape is a name, a file, or a mesh with a name");
}

/** Each under its bare name, which must tell it from the others. */
export async function resolveShapes(sources: readonly ShapeSource[], places: Places): Promise<(Shape | NamedMesh)[]> {
  if (!Array.isArray(sources) || sources.length === 0) throw new OptionError("shapes must list at least one shape");
  const shapes: (Shape | NamedMesh)[] = [];
  for (const source of sources) {
    shapes.push(...typeof source === "string" ? await shapesAt(source, places) : [meshOf(source)]);
  }
  const twice = [...Map.groupBy(shapes, ({ name }) => name)].find(([, same]) => same.length > 1);
  if (twice) throw new OptionError(`two shapes are named ${printable(twice[0], 60)}; rename one`);
  return shapes;
}

/** One shape as `sweep` would take it: a name of the benchmark's, a mesh file, or `example:NAME`. It has its bare name. */
export async function loadShape(source: string, options: Control & { repair?: boolean } = {}): Promise<LoadedMesh> {
  const [shape, ...others] = await shapesAt(String(source), defaultPlaces());
  if (others.length > 0) throw new OptionError(`${printable(source, 200)}: it is a folder of several shapes`);
  if ("positions" in shape) return shape;
  const mesh = await loadMesh(await shape.locate(options.signal), {
    ...options,
    repair: options.repair || shape.repair,
  });
  return { ...mesh, name: shape.name };
}
