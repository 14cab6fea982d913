/** Files are hashed when a run starts and read much later. A result counts only if they are still the same. */
import { dirname, join } from "node:path";
import { FileError, InputError } from "../../base/errors.ts";
import { meshExtensionOf } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";
import { parseMesh } from "../../io/parse_mesh.ts";
import { sha256 } from "../places.ts";

export interface FileState {
  sha256: string;
  /** When the files were last changed. This shows an edit that has been undone since. */
  times: string;
}

/** One unreadable file must not stop a collection: its rows will fail, and give the cause. */
function skipUnreadable(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

export async function stateOfFiles(paths: readonly string[]): Promise<FileState> {
  const hashes: string[] = [], times: unknown[] = [];
  for (const path of paths) {
    times.push((await Deno.stat(path).catch(() => undefined))?.ctime?.getTime());
    hashes.push(await readBytes(path).then(sha256, skipUnreadable) ?? "unreadable");
  }
  return { sha256: hashes.length === 1 ? hashes[0] : sha256(hashes.join()), times: times.join() };
}

/** Covers the buffers that a glTF keeps in other files. */
export async function stateOfMesh(path: string): Promise<FileState> {
  const buffers = new Set<string>();
  const readBuffer = (name: string): Promise<Uint8Array> => {
    const buffer = join(dirname(path), name);
    buffers.add(buffer);
    return readBytes(buffer);
  };
  if (meshExtensionOf(path).startsWith("gl")) {
    await readBytes(path).then((bytes) => parseMesh(bytes, path, readBuffer)).catch(skipUnreadable);
  }
  return await stateOfFiles([path, ...[...buffers].sort()]);
}

/** Files that a result will be cached under. */
export interface Hashed {
  name: string;
  sha256: string;
  state(): Promise<FileState>;
}

/** The result of `work`, unless one of `inputs` has changed since it was hashed. */
export async function whileUnchanged<Result>(inputs: readonly Hashed[], work: () => Promise<Result>): Promise<Result> {
  const check = async (before?: FileState[]): Promise<FileState[]> => {
    const now = await Promise.all(inputs.map(({ state }) => state()));
    const changed = inputs.find(({ sha256 }, i) =>
      now[i].sha256 !== sha256 || now[i].times !== (before ?? now)[i].times
    );
    if (changed) throw new FileError(`${labelOf(changed.name)}: it changed during the run; start it again`);
    return now;
  };
  const before = await check(), result = await work();
  await check(before);
  return result;
}
