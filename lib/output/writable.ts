import { dirname, resolve } from "node:path";
import { FileError } from "../base/errors.ts";
import { checkReplaceable, labelOf } from "../io/files.ts";

async function statOf(path: string): Promise<Deno.FileInfo | undefined> {
  try {
    return await Deno.stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

async function tryWriting(path: string): Promise<void> {
  let folder = dirname(resolve(path)), found: Deno.FileInfo | undefined;
  while (!(found = await statOf(folder)) && folder !== dirname(folder)) folder = dirname(folder);
  if (!found?.isDirectory) throw new Error("a part of its path is not a folder");
  await Deno.remove(await Deno.makeTempFile({ dir: folder, prefix: ".msd-", suffix: ".tmp" }));
}

/** Refuses, ahead of long work, paths that could not be written after it. It makes no folders. */
export async function checkWritable(paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    await checkReplaceable(path);
    await tryWriting(path).catch((cause: Error): never => {
      const why = cause.message.replace(/ \(os error.*/s, "");
      throw new FileError(labelOf(`${path}: cannot write: ${why}`), { cause });
    });
  }
}
