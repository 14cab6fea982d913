import { join } from "node:path";
import { readIfPresent } from "../io/files.ts";
import { sha256 } from "../lab/places.ts";
import { Cache } from "../lab/running/cache.ts";
import { isInterruption } from "../lab/running/isolate.ts";
import { rowsFromCsv } from "./csv.ts";
import type { Entry, Row } from "./row.ts";

/** Where a report keeps a shape's picture: a name that needs no escaping in a link, on any file system. */
export const picturePath = (shape: string): string =>
  `gallery/${/^[a-z0-9_-]{1,60}$/.test(shape) ? shape : sha256(shape).slice(0, 16)}.png`;

/** Finished rows by their keys. */
export class RowStore {
  private readonly reported = new Map<string, Entry>();
  private readonly cache: Cache;

  constructor(folder: string) {
    this.cache = new Cache(folder);
  }

  /** Also offers the rows of a report, which is all that a fresh clone has. */
  async adopt(folder: string, pictured: (row: Row) => boolean): Promise<void> {
    for (const file of ["shapes.csv", "grid_speed.csv"]) {
      const bytes = await readIfPresent(join(folder, file));
      for (const row of bytes ? rowsFromCsv(new TextDecoder().decode(bytes)) : []) {
        const drawn = file === "shapes.csv" && pictured(row);
        const picture = drawn ? await readIfPresent(join(folder, picturePath(row.shape))) : undefined;
        if (!isInterruption(row.failure)) this.reported.set(row.key, { row, picture: picture?.toBase64() });
      }
    }
  }

  async get(key: string): Promise<Entry | undefined> {
    return key ? await this.cache.get<Entry>(key) ?? this.reported.get(key) : undefined;
  }

  async put(entry: Entry): Promise<void> {
    if (entry.row.key && !isInterruption(entry.row.failure)) await this.cache.put(entry.row.key, entry);
  }
}
