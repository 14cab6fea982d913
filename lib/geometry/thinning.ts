import type { Complex } from "./complex.ts";
import { sidesOn } from "./graph.ts";
import { type Homology, homology } from "./homology.ts";
import { type MedialMesh, type Simplex, simplexOf, simplices } from "./medial_mesh.ts";
import { triangleAt } from "./mesh.ts";
import { segmentMeetsTriangle } from "./predicates.ts";
import type { Solid } from "./solid.ts";
import { addScaled, pointAt, type Vec3 } from "./vector.ts";

/** A ray out of a cavity, in sizes: longer than the box's diagonal, and along no axis or diagonal of a CAD part. */
const WAY_OUT: Vec3 = [0.83, 1.27, 1.61];

/**
 * A bit for each cavity whose ray crosses a face. A closed sheet encloses those that cross it an odd number of times.
 */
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
 * face, and then a face with the edge that this sets free, which leaves a single sheet. Gives the faces and the edges
 * that go, by their numbers.
 */
export function thinning(mesh: MedialMesh, { pockets }: Homology): { faces: Set<number>; edges: Set<number> } {
  const { edgeOf, first, next, counts } = sidesOn(mesh), faces = new Set<number>(), edges = new Set<number>();
  const remove = (f: number): void => {
    faces.add(f);
    for (const e of triangleAt(edgeOf, f)) counts[e]--;
  };
  pockets.forEach(remove);
  for (const f of pockets) {
    const free = triangleAt(edgeOf, f).find((e) => counts[e] === 1);
    if (free === undefined) continue;
    edges.add(free);
    for (let h = first[free]; h >= 0; h = next[h]) if (!faces.has(h / 3 | 0)) remove(h / 3 | 0);
  }
  return { faces, edges };
}

/** Thins a complex on some balls, and returns its Betti numbers. */
export function thin(solid: Solid, balls: MedialMesh, complex: Complex): Homology["betti"] {
  const vertices = complex.vertices(), mesh = complex.toMesh(balls, vertices);
  const found = homologyWithin(solid, mesh), { faces, edges } = thinning(mesh, found);
  const remove = [
    ...Array.from(faces, (f) => triangleAt(mesh.faces, f)),
    ...Array.from(edges, (e) => [mesh.edges[2 * e], mesh.edges[2 * e + 1]]),
  ];
  complex.apply({ remove: remove.map((s) => simplexOf(...s.map((v) => vertices[v]))), add: [] });
  return [found.betti[0], found.betti[1], found.betti[2] - found.pockets.length];
}
