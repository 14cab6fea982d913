/** Measurements kept on disk, so that a run resumes and a plot is redrawn without measuring again. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Deserializer, Serializer } from "node:v8";
import { defaultPlaces, readIfPresent, sha256 } from "../benchmark/places.ts";
import { sourceHash } from "../benchmark/source_hash.ts";
import { writeFiles } from "../io/files.ts";

/** V8's own bytes differ for equal values, so they cannot be the key. */
function fingerprint(values: unknown): string {
  return JSON.stringify(values, (_key, value): unknown => {
    if (ArrayBuffer.isView(value)) {
      return value.constructor.name + sha256(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    }
    if (value instanceof Map || value instanceof Set) return [...value];
    if (typeof value === "function") throw new TypeError("a trial takes plain data, not a function");
    return typeof value === "number" && !Number.isFinite(value) ? `number ${value}` : value;
  });
}

// Unlike `serialize`, the plain classes give each typed array back with a buffer of its own.
function toBytes(value: unknown): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return new Uint8Array(serializer.releaseBuffer());
}

function fromBytes<T>(bytes: Uint8Array): T {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}

/**
 * `measure`, with its results kept until its arguments change, or any source that `module` (its `import.meta.url`)
 * reaches. Arguments and results are plain data.
 */
export function trial<Args extends unknown[], Result>(
  module: string,
  name: string,
  measure: (...args: Args) => Result | Promise<Result>,
): (...args: Args) => Promise<Result> {
  // Hashed now, while the files are the ones that were loaded.
  const code = sourceHash({ entries: [fileURLToPath(module)] });
  return async (...args): Promise<Result> => {
    const path = join(defaultPlaces().cache, "trials", `${name}-${sha256(await code + fingerprint(args))}.v8`);
    let bytes = await readIfPresent(path);
    if (!bytes) await writeFiles(new Map([[path, bytes = toBytes(await measure(...args))]]));
    return fromBytes(bytes);
  };
}
