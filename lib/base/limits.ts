import { FileError } from "./errors.ts";
import { counted, grouped } from "./words.ts";

export const LIMITS = {
  bytes: 2_000_000_000,
  /** A string holds little more. */
  "bytes of text": 500_000_000,
  /** Of a gzipped file, or of the models in a 3MF or the buffers in a glTF together. */
  "unpacked bytes": 1_000_000_000,
  triangles: 10_000_000,
  /** Three to a triangle, as STL stores them. */
  vertices: 30_000_000,
  points: 10_000_000,
  voxels: 500_000_000,
  "bytes of voxels": 2_000_000_000,
  "corners in one polygon": 10_000,
  "medial elements of one kind": 5_000_000,
} as const;

/** Refuses a count past its limit. `where` names the file, and the place in it if there is one. */
export function checkLimit(where: string, count: number, what: keyof typeof LIMITS): void {
  if (count <= LIMITS[what]) return;
  throw new FileError(
    `${where}: ${counted(count, what, what)}, over the limit of ${grouped(LIMITS[what])}`,
  );
}
