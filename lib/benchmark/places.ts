/** Where the benchmark keeps things. */
import { createHash } from "node:crypto";
import { basename, dirname, join, resolve, sep } from "node:path";
import { FileError } from "../base/errors.ts";
import { readBytes } from "../io/files.ts";

export const PROJECT: string = resolve(import.meta.dirname!, "../..");

/** The named sets of shapes: clean ones like the paper's, and files as people bring them. */
export const SETS = ["standard", "field"] as const;
export type SetName = typeof SETS[number];

export interface Places {
  manifests: Record<SetName, string>;
  /** The committed results, which only a whole table may replace. */
  results: string;
  /** Downloads and rows. */
  cache: string;
  /** A folder that holds the manifest's meshes, so that none is downloaded. */
  meshes?: string;
  /** Serves each mesh at REPO/COMMIT/PATH. */
  source: string;
}

export function defaultPlaces(): Places {
  return {
    manifests: { standard: join(PROJECT, "data", "manifest.json"), field: join(PROJECT, "data", "field.json") },
    results: join(PROJECT, "results", "benchmark"),
    cache: resolve(Deno.env.get("MSD_CACHE") || join(PROJECT, "data", "cache")),
    meshes: Deno.env.get("MSD_DATA") || undefined,
    source: Deno.env.get("MSD_MIRROR") || "https://raw.githubusercontent.com",
  };
}

export const sha256 = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");

export async function readIfPresent(path: string): Promise<Uint8Array | undefined> {
  try {
    return await readBytes(path);
  } catch (error) {
    if (error instanceof FileError && error.cause instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

/** Resolves links in as much of the path as exists. */
function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

export const isWithin = (path: string, folder: string): boolean =>
  (realPath(resolve(path)) + sep).startsWith(realPath(resolve(folder)) + sep);
