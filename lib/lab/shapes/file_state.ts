/** Files are hashed when a run starts and read much later. A result counts only if they are still the same. */
import { dirname, join } from "node:path";
import { FileError, InputError } from "../../base/errors.ts";
import { meshExtensionOf, textOf } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";
import { parseInput } from "../../io/parse_mesh.ts";
import { sha256 } from "../places.ts";

interface FileState {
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
    const found = await Deno.stat(path).catch(() => undefined);
    times.push(found?.ctime?.getTime(), found?.mtime?.getTime());
    hashes.push(await readBytes(path).then(sha256, skipUnreadable) ?? "unreadable");
  }
  return { sha256: hashes.length === 1 ? hashes[0] : sha256(hashes.join()), times: times.join() };
}

/** How a NRRD or MetaImage header names a file of voxels. */
const DETACHED = /^(data ?file:|ElementDataFile\s*=(?!\s*LOCAL\b))/im;
const HEADER_BYTES = 1 << 20;

/** The files that reading `path` also reads: a glTF's buffers, or the voxels of a volume's header. */
async function filesBeside(path: string): Promise<string[]> {
  const bytes = await readBytes(path), extension = meshExtensionOf(path), found = new Set<string>();
  const isHeader = ["mhd", "nhdr"].includes(extension) || DETACHED.test(textOf(bytes.subarray(0, HEADER_BYTES)));
  const readBeside = (name: string): Promise<Uint8Array> => {
    const other = join(dirname(path), name);
    found.add(other);
    // A header names one file, so its voxels need not be decoded.
    return isHeader ? Promise.reject(new InputError("not needed")) : readBytes(other);
  };
  if (isHeader || extension.startsWith("gl")) await parseInput(bytes, path, readBeside).catch(skipUnreadable);
  return [...found].sort();
}

/** Covers the data that the file keeps in other files. */
export async function stateOfMesh(path: string): Promise<FileState> {
  return await stateOfFiles([path, ...await filesBeside(path).catch(skipUnreadable) ?? []]);
}

/** Files that a result will be cached under. */
interface Hashed {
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
