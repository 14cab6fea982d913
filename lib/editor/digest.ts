import { createHash } from "node:crypto";

/** A short name for some numbers, safe in an address. */
export function digest(...arrays: (Float64Array | Uint32Array)[]): string {
  return arrays.reduce((hash, array) => hash.update(array), createHash("sha256")).digest("hex").slice(0, 20);
}
