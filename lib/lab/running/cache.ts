/** The one cache of results: a sweep's rows and builds, and trials. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { OptionError } from "../../base/errors.ts";
import { readIfPresent, writeFiles } from "../../io/files.ts";
import { sha256 } from "../places.ts";
import { fromBytes, toBytes } from "./plain_data.ts";

function plain(_key: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) {
    return value.constructor.name + sha256(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }
  if (value instanceof Map || value instanceof Set) return [...value];
  if (typeof value === "function") throw new OptionError("a cached result takes plain data, not a function");
  return typeof value === "number" && !Number.isFinite(value) ? `number ${value}` : value;
}

/** A hash of all that a result depends on. V8's own bytes differ for equal values, so they would not do. */
export const keyOf = (facts: unknown): string => sha256(JSON.stringify(facts, plain)).slice(0, 32);

/** A file for each result, written whole or not at all, so that runs on many machines can share the folder. */
export class Cache {
  constructor(private readonly folder: string) {}

  private pathOf(key: string): string {
    return join(this.folder, "results", `${key}.v8`);
  }

  has(key: string): boolean {
    return existsSync(this.pathOf(key));
  }

  /** A damaged file counts as none, so its result is made again. */
  async get<T>(key: string): Promise<T | undefined> {
    const bytes = await readIfPresent(this.pathOf(key));
    try {
      return bytes && fromBytes<T>(bytes);
    } catch {
      return undefined;
    }
  }

  /** The value under a key, which is made and stored if there is none. */
  async remember<T>(key: string, make: () => T | Promise<T>): Promise<T> {
    const kept = await this.get<{ value: T }>(key);
    if (kept) return kept.value;
    const value = await make();
    await this.put(key, { value });
    // A copy, as it will be when it comes from the cache.
    return structuredClone(value);
  }

  async put(key: string, value: unknown): Promise<void> {
    await writeFiles(new Map([[this.pathOf(key), toBytes(value)]]));
  }
}
