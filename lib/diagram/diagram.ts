import { ShapeError } from "../base/errors.ts";
import { type MedialMesh, type Simplex, simplices } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Packed } from "../primitives/packed.ts";
import type { Subdivided } from "./file/subdivision.ts";

/**
 * A generalized enveloping primitive: a closed mesh with one vertex for each direction of its element. A vertex is
 * foot + radius·direction, the foot being its closest point on the element, so the one point holds all three exactly.
 */
export interface Primitive extends Mesh {
  /** The one, two or three skeleton vertices of its element, in ascending order. */
  element: Simplex;
  /** Set by `compressDiagram`, and internal: the short form in which it is saved, unless it has been changed since. */
  packed?: Packed;
  /** Likewise, for a primitive that was compressed to a number of bytes. */
  subdivided?: Subdivided;
}

/** A medial skeletal diagram. */
export interface Diagram {
  skeleton: MedialMesh;
  /** One for each vertex, then each edge that lies in no face, then each face. */
  primitives: Primitive[];
}

/** Throws unless the arrays fit together: finite numbers, and simplices of distinct vertices that exist. */
export function checkMedialMesh({ positions, radii, edges, faces }: MedialMesh, what: string): void {
  const proper = (flat: Uint32Array, size: 2 | 3): boolean =>
    flat.length % size === 0 &&
    simplices(flat, size).every((s) => s.every((v, k) => v < radii.length && v !== s[k - 1]));
  if (radii.length === 0 || positions.length !== 3 * radii.length || ![...positions, ...radii].every(Number.isFinite)) {
    throw new ShapeError(`${what}: it needs vertices, each with three finite coordinates and a radius`);
  }
  if (!proper(edges, 2) || !proper(faces, 3)) {
    throw new ShapeError(`${what}: an edge or face repeats a vertex, or names one that does not exist`);
  }
}
