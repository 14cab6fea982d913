import { join } from "node:path";
import { writeFiles } from "../io/files.ts";
import { rowsFromCsv } from "./csv.ts";
import { readIfPresent, sha256 } from "./places.ts";
import type { Entry, Row } from "./row.ts";

/** Where a report keeps a shape's picture: a name that needs no escaping in a link, on any file system. */
export const picturePath = (shape: string): string =>
  `gallery/${/^[a-z0-9_-]{1,60}$/.test(shape) ? shape : sha256(shape).slice(0, 16)}.png`;

/** Finished rows by their keys: a file each, written whole or not at all, so that runs can share the folder. */
export class RowStore {
  private readonly reported = new Map<string, Entry>();

  constructor(private readonly cache: string) {}

  private pathOf(key: string): string {
    return join(this.cache, "rows", `${key}.json`);
  }

  /** Also offers the rows of a report, which is all that a fresh clone has. */
  async adopt(folder: string, pictured: (row: Row) => boolean): Promise<void> {
    for (const file of ["shapes.csv", "grid_speed.csv"]) {
      const bytes = await readIfPresent(join(folder, file));
      for (const row of bytes ? rowsFromCsv(new TextDecoder().decode(bytes)) : []) {
        const drawn = file === "shapes.csv" && pictured(row);
        const picture = drawn ? await readIfPresent(join(folder, picturePath(row.shape))) : undefined;
        this.reported.set(row.key, { row, picture: picture?.toBase64() });
      }
    }
  }

  async get(key: string): Promise<Entry | undefined> {
    if (!key) return undefined;
    const bytes = await readIfPresent(this.pathOf(key));
    return bytes ? JSON.parse(new TextDecoder().decode(bytes)) : this.reported.get(key);
  }

  async put(entry: Entry): Promise<void> {
    if (entry.row.key) await writeFiles(new Map([[this.pathOf(entry.row.key), JSON.stringify(entry)]]));
  }
}
