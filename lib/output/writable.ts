import { dirname, resolve } from "node:path";
import { FileError } from "../base/errors.ts";
import { labelOf } from "../io/files.ts";

async function statOf(path: string): Promise<Deno.FileInfo | undefined> {
  try {
    return await Deno.stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

async function tryWriting(path: string): Promise<void> {
  const earlier = await statOf(path);
  if (earlier && !earlier.isFile) throw new Error(earlier.isDirectory ? "it is a folder" : "it is not a regular file");
  let folder = dirname(resolve(path)), found: Deno.FileInfo | undefined;
  while (!(found = await statOf(folder)) && folder !== dirname(folder)) folder = dirname(folder);
  if (!found?.isDirectory) throw new Error("a part of its path is not a folder");
  await Deno.remove(await Deno.makeTempFile({ dir: folder, prefix: ".msd-", suffix: ".tmp" }));
}

/** Refuses, ahead of long work, paths that could not be written after it. It makes no folders. */
export async function checkWritable(paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    await tryWriting(path).catch((cause: Error): never => {
      const why = cause.message.replace(/ \(os error.*/s, "");
      throw new FileError(labelOf(`${path}: cannot write: ${why}`), { cause });
    });
  }
}

/** Refuses to write over a file that is being read, under any of its names. */
export async function checkSpared(inputs: readonly string[], outputs: readonly string[]): Promise<void> {
  const real = (path: string): Promise<string> => Deno.realPath(path).catch(() => resolve(path));
  const read = await Promise.all(inputs.map(real));
  for (const path of outputs) {
    if (read.includes(await real(path))) {
      throw new FileError(`${labelOf(path)}: cannot write: it is an input; choose another place`);
    }
  }
}
