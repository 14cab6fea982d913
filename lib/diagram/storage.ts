import { checked, PATH } from "../base/schema.ts";
import { labelOf, readBytes, writeFiles } from "../io/files.ts";
import type { Diagram } from "./diagram.ts";
import { decodeDiagram, encodeDiagram } from "./msd_file.ts";

/** Writes a `.msd` file. An earlier file of that name stays whole until the new one is. */
export async function saveDiagram(path: string, diagram: Diagram): Promise<void> {
  checked(PATH, path, "the path");
  await writeFiles(new Map([[path, encodeDiagram(diagram)]]));
}

/** Reads a `.msd` file, giving back every number exactly as it was saved. */
export async function loadDiagram(path: string): Promise<Diagram> {
  checked(PATH, path, "the path");
  return await decodeDiagram(await readBytes(path), labelOf(path));
}
