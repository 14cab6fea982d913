import { type Complex, sidesOf } from "./complex.ts";
import { type Homology, homology } from "./homology.ts";
import { type MedialMesh, type Simplex, simplexOf, simplices } from "./medial_mesh.ts";
import { triangleAt } from "./mesh.ts";
import { segmentMeetsTriangle } from "./predicates.ts";
import type { Solid } from "./solid.ts";
import { addScaled, pointAt, type Vec3 } from "./vector.ts";

/** A way out from a cavity, in sizes: longer than the box's diagonal, and along no axis or diagonal of a CAD part. */
const WAY_OUT: Vec3 = [0.83, 1.27, 1.61];

/** A bit for each cavity whose way out a face crosses. */
export function crossingsOf({ cavities, size }: Solid, { positions }: MedialMesh, face: Simplex): bigint {
  const [a, b, c] = face.map((v) => pointAt(positions, v));
  const crosses = (p: Vec3): boolean => segmentMeetsTriangle(p, addScaled(p, WAY_OUT, size), a, b, c);
  return cavities.reduce((bits, p, k) => crosses(p) ? bits | 1n << BigInt(k) : bits, 0n);
}

/** The homology of a complex inside a solid: a closed sheet round a cavity is not a pocket. */
export function homologyWithin(solid: Solid, mesh: MedialMesh): Homology {
  if (solid.cavities.length === 0) return homology(mesh);
  return homology(mesh, simplices(mesh.faces, 3).map((face) => crossingsOf(solid, mesh, face)));
}

/**
 * Thinning (paper 5.1). Cells that all meet give a solid in the dual, seen here as a pocket of faces. Each loses one
 * face, and then a face with the edge that this sets free, which leaves a single sheet. Returns the Betti numbers.
 */
export function thin(solid: Solid, balls: MedialMesh, complex: Complex): Homology["betti"] {
  const vertices = complex.vertices(), mesh = complex.toMesh(balls, vertices);
  const { betti, pockets } = homologyWithin(solid, mesh);
  const opened = pockets.map((f) => simplexOf(...triangleAt(mesh.faces, f).map((v) => vertices[v])));
  complex.apply({ remove: opened, add: [] });
  for (const face of opened) {
    const free = sidesOf(face).find((edge) => complex.facesOn(edge).length === 1);
    if (free) complex.apply({ remove: [free, ...complex.facesOn(free)], add: [] });
  }
  return [betti[0], betti[1], betti[2] - pockets.length];
}
