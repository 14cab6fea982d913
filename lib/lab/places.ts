/** Where msd finds shapes, and keeps what it has worked out. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";

export const PROJECT: string = resolve(import.meta.dirname!, "../..");

/** The named sets of shapes: clean ones like the paper's, and files as people bring them. */
export const SETS = ["standard", "field"] as const;
export type SetName = typeof SETS[number];

export interface Places {
  manifests: Record<SetName, string>;
  /** The benchmark's recorded results, which only a whole table may replace. */
  results: string;
  /** Builds and rows. */
  cache: string;
  downloads: string;
  /** A folder that holds the manifest's meshes, so that none is downloaded. */
  meshes?: string;
  /** Serves each mesh at REPO/COMMIT/PATH. */
  source: string;
}

/** The Deno configuration in a folder, or the nearest above it. */
export function nearestConfig(folder: string): string | undefined {
  const here = ["deno.json", "deno.jsonc"].map((name) => join(folder, name)).find((path) => existsSync(path));
  return here ?? (folder === dirname(folder) ? undefined : nearestConfig(dirname(folder)));
}

/** The user's own folder: the nearest with a Deno configuration from here up, or else this one. */
export function workFolder(): string {
  const config = nearestConfig(Deno.cwd());
  return config ? dirname(config) : Deno.cwd();
}

/** Nothing is ever written inside an installed copy, which the next install replaces. */
const IS_INSTALLED = PROJECT.split(sep).includes("node_modules");

const cacheOf = (folder: string): string =>
  resolve(
    Deno.env.get("MSD_CACHE") ||
      (isWithin(folder, PROJECT) ? join(PROJECT, "data", "cache") : join(folder, ".msd-cache")),
  );

export function defaultPlaces(): Places {
  const own = workFolder(), shared = IS_INSTALLED ? own : PROJECT;
  return {
    manifests: { standard: join(PROJECT, "data", "manifest.json"), field: join(PROJECT, "data", "field.json") },
    results: join(shared, "results", "benchmark"),
    cache: cacheOf(own),
    downloads: join(cacheOf(shared), "meshes"),
    meshes: Deno.env.get("MSD_DATA") || undefined,
    source: Deno.env.get("MSD_MIRROR") || "https://raw.githubusercontent.com",
  };
}

export const sha256 = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");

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
