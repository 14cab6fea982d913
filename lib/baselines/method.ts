import type { Control } from "../base/progress.ts";
import type { Counts } from "../diagram/metrics.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { BuiltDiagram } from "../pipeline/build.ts";

export interface MethodOptions extends Control {
  /** Default 1. */
  seed?: number;
  /** Default: every core. */
  threads?: number;
  /** The most elements, `d`. A built-in method lands within 10% below it, or warns that it cannot. */
  budget?: number;
}

/** What every method gives, in the mesh's own coordinates. */
export interface MethodResult {
  /** Those that the method has: a convex decomposition has no faces. */
  counts: Partial<Counts>;
  skeleton?: MedialMesh;
  /** Only msd's own methods have one. */
  diagram?: BuiltDiagram;
  /** The hulls of a convex decomposition. */
  parts?: Mesh[];
  /** The surface that the representation stands for, if it has one. It is what gets scored. */
  reconstruction?: Mesh;
  /** If the reconstruction was made on a grid: its mean distance from the exact surface, in percent of the size. */
  gridError?: number;
  /** The time of each stage. */
  seconds?: Record<string, number>;
  /** Every way in which the method fell short of its own definition, such as a solver stopped early. */
  warnings?: string[];
}

/** A way to represent a shape. Sweeps and the benchmark score any such object. */
export interface Method {
  /** Lower-case letters, digits and hyphens: it names a column and files. */
  name: string;
  run(mesh: Mesh, options?: MethodOptions): Promise<MethodResult>;
}

/** A medial method's result without its surface, which takes longer to rebuild than many a skeleton takes to find. */
export interface SkeletonResult extends MethodResult {
  counts: Counts;
  skeleton: MedialMesh;
}

export interface MedialMethod extends Method {
  findSkeleton(mesh: Mesh, options?: MethodOptions): Promise<SkeletonResult>;
}

export type BuiltInMethod = Method & Partial<MedialMethod>;
