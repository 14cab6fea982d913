import { join } from "node:path";
import { writeFiles } from "../io/files.ts";
import { checkWritable } from "../output/writable.ts";

/** Takes a name by making an empty file of it. A link counts as taken, even one that leads nowhere. */
async function reserve(path: string): Promise<boolean> {
  try {
    await Deno.writeFile(path, new Uint8Array(), { createNew: true });
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists) return false;
    throw error;
  }
}

/** Refuses a folder in which no file could be written. */
export const checkFolder = (folder: string): Promise<void> => checkWritable([join(folder, ".msd")]);

/** Writes `stem.extension`, or `stem-2.extension` and so on, so that no file is replaced. Returns the path. */
export async function writeNew(folder: string, stem: string, extension: string, bytes: Uint8Array): Promise<string> {
  await checkFolder(folder);
  await Deno.mkdir(folder, { recursive: true });
  for (let copy = 1;; copy++) {
    const path = join(folder, `${stem}${copy > 1 ? `-${copy}` : ""}.${extension}`);
    if (!await reserve(path)) continue;
    try {
      await writeFiles(new Map([[path, bytes]]));
      return path;
    } catch (error) {
      await Deno.remove(path);
      throw error;
    }
  }
}
