/** The one place where the library opens paths. */
import { AsyncLocalStorage } from "node:async_hooks";
import { dirname, join } from "node:path";
import { FileError, ShapeError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { checked, PATH } from "../base/schema.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { MESH_OPTIONS } from "../repair/solidify.ts";
import { extensionOf, printable } from "./encoding.ts";
import type { ReadBeside } from "./gltf/container.ts";
import { parseMesh } from "./parse_mesh.ts";
import { readMedialAxis } from "./read_medial.ts";
import { type LoadedMesh, type MeshOptions, readMesh } from "./read_mesh.ts";
import { inPose } from "./read_pose.ts";
import { encodeMesh, type InSpace, MESH_FORMATS } from "./write_mesh.ts";
import { encodeSkeleton, SKELETON_FORMATS } from "./write_skeleton.ts";

/** A path as messages show it: on one line, whatever it holds. */
export const labelOf = (path: string): string => path.replace(/\p{Cc}/gu, "?");

/** For `catch`: throws an error again, with the file's name if it is about the shape. */
export const rethrowAbout = (path: string): (error: unknown) => never => (error): never => {
  throw error instanceof ShapeError ? new ShapeError(`${labelOf(path)}: ${error.message}`) : error;
};

function fileError(path: string, action: "read" | "write", error: unknown): FileError {
  if (error instanceof FileError) return error;
  const { NotFound, NotADirectory, AlreadyExists } = Deno.errors;
  let cause = printable(String(error instanceof Error ? error.message : error).replace(/ \(os error.*/s, ""), 200);
  if (error instanceof NotFound) cause = action === "read" ? "no such file" : "its folder cannot be made";
  if (error instanceof NotADirectory || error instanceof AlreadyExists) cause = "a part of its path is not a folder";
  return new FileError(`${labelOf(path)}: cannot ${action}: ${cause}`, { cause: error });
}

/** The paths that the running command has read, by their files. Outside a command, a script may save over its inputs. */
const INPUTS = new AsyncLocalStorage<Map<string | undefined, string>>();

/** Runs `work`, within which `writeFiles` refuses to touch these `inputs`, or any file that `readBytes` has read. */
export async function sparingInputs<Result>(inputs: readonly string[], work: () => Promise<Result>): Promise<Result> {
  const given = await Promise.all(inputs.map(async (path) => [await identityOf(path), path] as const));
  return await INPUTS.run(new Map([...INPUTS.getStore() ?? [], ...given]), work);
}

/** The same under every link to a file, and every spelling of its path. Nothing if there is no such file. */
async function identityOf(path: string): Promise<string | undefined> {
  const found = await Deno.stat(path).catch(() => undefined);
  if (!found?.isFile) return undefined;
  return found.ino ? `${found.dev}:${found.ino}` : await Deno.realPath(path);
}

export async function isInput(path: string): Promise<boolean> {
  const identity = await identityOf(path), input = identity && INPUTS.getStore()?.get(identity);
  // An input that has been deleted since may have left its number to another file.
  return input !== undefined && await identityOf(input) === identity;
}

/** Reads an input. */
export async function readBytes(path: string): Promise<Uint8Array> {
  checked(PATH, path, "the file to read");
  INPUTS.getStore()?.set(await identityOf(path), path);
  return await readFile(path);
}

/** Reads a file that msd keeps up itself, such as a cached result, and so may write again. */
export async function readIfPresent(path: string): Promise<Uint8Array | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (error instanceof FileError && error.cause instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

async function readFile(path: string): Promise<Uint8Array> {
  try {
    const { isDirectory, isCharDevice, size } = await Deno.stat(path);
    if (isDirectory || isCharDevice) throw new Error(`it is a ${isDirectory ? "folder" : "device"}, not a file`);
    checkLimit(labelOf(path), size, "bytes");
    return await Deno.readFile(path);
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

const readerBeside = (path: string): ReadBeside => (other) => readBytes(join(dirname(path), other));

/** A file's vertices and triangles in its own order, which repair would not keep. */
export async function trianglesInFile(path: string): Promise<Mesh> {
  return await parseMesh(await readBytes(path), labelOf(path), readerBeside(path));
}

/** Reads a mesh, a point cloud or a volume, gzipped or not, as a closed solid, repairing what can be repaired. */
export async function loadMesh(path: string, options: MeshOptions = {}): Promise<LoadedMesh> {
  checked(MESH_OPTIONS, options).signal?.throwIfAborted();
  return await readMesh(await readBytes(path), labelOf(path), options, readerBeside(path));
}

/**
 * Reads another pose of a loaded mesh, from a file with the same vertices in the same order. Nothing is checked or
 * repaired, since a posed surface often passes through itself.
 */
export async function loadPose(path: string, mesh: LoadedMesh): Promise<Mesh> {
  const { positions } = await trianglesInFile(path);
  return inPose(mesh, positions, labelOf(path));
}

/** Reads a `.ma` file. */
export async function loadMedialAxis(path: string): Promise<MedialMesh> {
  return readMedialAxis(await readBytes(path), labelOf(path));
}

async function writeToDisk(path: string, content: Uint8Array | string): Promise<void> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  using file = await Deno.open(path, { write: true, createNew: true });
  for (let at = 0; at < bytes.length;) at += await file.write(bytes.subarray(at));
  await file.syncData();
}

/** Renaming onto a folder would fail after other files had moved, and renaming onto a device would replace it. */
export async function checkReplaceable(path: string): Promise<void> {
  if (await isInput(path)) throw fileError(path, "write", "it is an input; choose another place");
  try {
    const { isFile, isDirectory } = await Deno.stat(path);
    if (!isFile) throw new Error(isDirectory ? "it is a folder" : "it is not a regular file");
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw fileError(path, "write", error);
  }
}

/**
 * Writes each path's content, making folders, and removes the files in `outdated`. No earlier file is touched until every
 * new one is whole on disk.
 */
export async function writeFiles(
  files: ReadonlyMap<string, Uint8Array | string>,
  outdated: readonly string[] = [],
): Promise<void> {
  const staged = new Map<string, string>();
  let path = "";
  try {
    for (path of files.keys()) {
      await Deno.mkdir(dirname(path), { recursive: true });
      staged.set(path, join(dirname(path), `.msd-${crypto.randomUUID()}.tmp`));
      await writeToDisk(staged.get(path)!, files.get(path)!);
    }
    for (path of [...files.keys(), ...outdated]) await checkReplaceable(path);
    // Without yielding, so that no signal handler runs between two renames.
    for (path of outdated) Deno.removeSync(path);
    for (path of files.keys()) Deno.renameSync(staged.get(path)!, path);
  } catch (error) {
    await Promise.allSettled([...staged.values()].map((temporary) => Deno.remove(temporary)));
    throw fileError(path, "write", error);
  }
}

export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  checked(PATH, path, "the file to write");
  const format = formats.find((known) => known === extensionOf(path));
  if (!format) throw new FileError(`${labelOf(path)}: cannot write: the name must end in .${formats.join(", .")}`);
  return format;
}

/** Writes `.obj`, `.ply`, `.stl` or `.glb`, by the extension. */
export async function saveMesh(path: string, mesh: InSpace<Mesh>): Promise<void> {
  const format = formatOf(path, MESH_FORMATS);
  await writeFiles(new Map([[path, await encodeMesh(asMesh(mesh), format)]]));
}

/** Writes `.obj`, `.ma`, `.json`, `.swc`, `.ply`, `.vtp`, `.npz` or `.glb`, by the extension. Returns warnings about what the format dropped. */
export async function saveSkeleton(path: string, given: InSpace<MedialMesh>): Promise<string[]> {
  const format = formatOf(path, SKELETON_FORMATS), skeleton = asMedialMesh(given);
  if (format === "glb" || format === "npz") {
    const encode = format === "glb"
      ? (await import("./gltf/write_glb.ts")).skeletonGlb
      : (await import("./numpy.ts")).skeletonNpz;
    await writeFiles(new Map([[path, await encode(skeleton)]]));
    return [];
  }
  const { text, warnings } = encodeSkeleton(skeleton, format);
  await writeFiles(new Map([[path, text]]));
  return warnings;
}

/** For a worker that runs a library which prints what it should throw. */
export function silenceThread(): void {
  console.log = console.warn = console.error = (): void => {};
}
