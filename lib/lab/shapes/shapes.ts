/** The shapes of a run: the manifest's, or those in a folder. */
import { basename, join, resolve } from "node:path";
import { FileError, OptionError } from "../../base/errors.ts";
import { suggestion } from "../../base/schema.ts";
import { meshExtensionOf, printable } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";
import type { Places, SetName } from "../places.ts";
import { type ManifestEntry, obtainMesh } from "./download.ts";
import { stateOfMesh } from "./file_state.ts";

export interface Shape {
  name: string;
  quick: boolean;
  repair: boolean;
  sha256: string;
  /** The path of its mesh, which is downloaded and checked only if a row has to be run. */
  locate(signal?: AbortSignal): Promise<string>;
}

/** Of meshes, point clouds and volumes. */
const EXTENSIONS = ("obj off ply stl 3mf gltf glb vtp vtk xyz xyzn xyzrgb pts pwn asc pcd npy " +
  "nii nrrd nhdr mha mhd tif tiff").split(" ");

/** It may be a cloud, but in a folder it is more often a note or a list of labels. */
export const isTextFile = (path: string): boolean => ["csv", "tsv", "txt"].includes(meshExtensionOf(path));

export const isMeshFile = (path: string): boolean => EXTENSIONS.includes(meshExtensionOf(path));

/** `meshes/hand.obj.gz` is `hand`. A name that is no mesh file's stays as it is. */
export const bareName = (path: string): string =>
  isMeshFile(path) || isTextFile(path) ? path.split(/[\\/]/).at(-1)!.replace(/\.\w+(\.gz)?$/i, "") : path;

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

export async function fileShape(file: string): Promise<Shape> {
  const path = resolve(file), name = bareName(basename(path)), { sha256 } = await stateOfMesh(path);
  return { name, quick: false, repair: false, sha256, locate: () => Promise.resolve(path) };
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
    const hint = suggestion(unknown, offered.map(({ name }) => name));
    throw new OptionError(`the ${quick ? "quick" : "data"} set has no shape named "${printable(unknown, 60)}"${hint}`);
  }
  return offered.filter(({ name }) => names?.includes(name) ?? true);
}
