/** The shapes of a run: the manifest's, or those in a folder. */
import { basename, dirname, join, resolve } from "node:path";
import { FileError, InputError, OptionError } from "../../base/errors.ts";
import { meshExtensionOf, printable } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";
import { parseMesh } from "../../io/parse_mesh.ts";
import { type Places, type SetName, sha256 } from "../places.ts";
import { type ManifestEntry, obtainMesh } from "./download.ts";

export interface Shape {
  name: string;
  quick: boolean;
  repair: boolean;
  sha256: string;
  /** The path of its mesh, which is downloaded and checked only if a row has to be run. */
  locate(signal?: AbortSignal): Promise<string>;
}

const EXTENSIONS = ["obj", "off", "ply", "stl", "3mf", "gltf", "glb"];

export const isMeshFile = (path: string): boolean => EXTENSIONS.includes(meshExtensionOf(path));

/** `meshes/hand.obj.gz` is `hand`. A name that is no mesh file's stays as it is. */
export const bareName = (path: string): string =>
  isMeshFile(path) ? path.split(/[\\/]/).at(-1)!.replace(/\.\w+(\.gz)?$/i, "") : path;

export async function manifestShapes(places: Places, set: SetName = "standard"): Promise<Shape[]> {
  const entries: ManifestEntry[] = JSON.parse(new TextDecoder().decode(await readBytes(places.manifests[set])));
  return entries.map((entry) => ({
    name: entry.name,
    quick: entry.quick ?? false,
    repair: entry.repair ?? false,
    sha256: entry.sha256,
    locate: (signal) => obtainMesh(entry, places, signal),
  }));
}

/** The names of a folder's files with these extensions, gzipped or not, in an order that is the same on every machine. */
export async function filesIn(folder: string, extensions: string[]): Promise<string[]> {
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch((cause) => {
    throw new FileError(`${labelOf(folder)}: cannot read: it is not a readable folder`, { cause });
  });
  const names = entries.filter(({ name, isDirectory }) => !isDirectory && !name.startsWith("."))
    .map(({ name }) => name).filter((name) => extensions.includes(meshExtensionOf(name))).sort();
  if (names.length === 0) throw new FileError(`${labelOf(folder)}: it holds no .${extensions.join(", .")} file`);
  return names;
}

/** Covers the buffers that a glTF keeps in other files. */
async function hashMesh(path: string): Promise<string> {
  const hashes: string[] = [];
  const read = async (file: string): Promise<Uint8Array> => {
    const bytes = await readBytes(file);
    hashes.push(sha256(bytes));
    return bytes;
  };
  try {
    const bytes = await read(path);
    if (meshExtensionOf(path).startsWith("gl")) {
      await parseMesh(bytes, path, (other) => read(join(dirname(path), other)));
    }
  } catch (error) {
    // One unreadable file must not stop a collection: its rows will fail, and give the cause.
    if (!(error instanceof InputError)) throw error;
  }
  return hashes.length === 1 ? hashes[0] : sha256(hashes.sort().join());
}

export async function fileShape(file: string): Promise<Shape> {
  const path = resolve(file), name = bareName(basename(path));
  return { name, quick: false, repair: false, sha256: await hashMesh(path), locate: () => Promise.resolve(path) };
}

export async function folderShapes(folder: string): Promise<Shape[]> {
  const shapes = new Map<string, Shape>();
  for (const file of await filesIn(folder, EXTENSIONS)) {
    const shape = await fileShape(join(folder, file)), { name } = shape;
    if (shapes.has(name)) throw new FileError(`${labelOf(folder)}: two meshes are named ${printable(name, 60)}`);
    shapes.set(name, shape);
  }
  return [...shapes.values()];
}

export function selectShapes(shapes: Shape[], quick: boolean, names?: readonly string[]): Shape[] {
  const offered = shapes.filter((shape) => !quick || shape.quick);
  const unknown = names?.find((name) => !offered.some((shape) => shape.name === name));
  if (unknown !== undefined) {
    throw new OptionError(`the ${quick ? "quick" : "data"} set has no shape named "${printable(unknown, 60)}"`);
  }
  if (names?.length === 0) throw new OptionError("shapes must name at least one shape");
  return offered.filter(({ name }) => names?.includes(name) ?? true);
}
