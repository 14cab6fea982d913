/** The dual of the spheres' power diagram within the solid. */
import { type Checkpoint, during } from "../../base/progress.ts";
import { edgeKey, type Simplex, simplexOf } from "../../geometry/medial_mesh.ts";
import { encloses } from "../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { crossedTriangle } from "../../geometry/queries/crossings.ts";
import { regularTriangulation, type Tetrahedron } from "../../geometry/regular_triangulation.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, distance, norm, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Protected } from "./sharp_edges.ts";
import { dilatedRadius } from "./spheres.ts";

export interface Face {
  corners: Simplex;
  /** The length of its dual segment within the solid. */
  dualLength: number;
  /** The tetrahedra on it whose dual points are in the solid. */
  tetrahedra: number[];
}

/** The triangles and edges whose dual segment or polygon meets the solid. */
export interface Dual extends Protected {
  faces: Face[];
  edges: Map<number, Simplex>;
}

/** A ray starts again this far past a crossing. */
const STEP_PAST = 1e-9;

/** The solid is centred on the origin. Each stretch between two crossings is tested, since parts may overlap. */
function lengthInside({ bvh }: Solid, a: Vec3, b: Vec3): number {
  const [from, to] = norm(a) < norm(b) ? [a, b] : [b, a], direction = unit(sub(to, from)), length = distance(a, b);
  let inside = 0;
  for (let done = 0; done < length;) {
    const p = addScaled(from, direction, done), left = length - done;
    const stretch = rayCaster(bvh)(p[0], p[1], p[2], direction[0], direction[1], direction[2], left);
    if (encloses(bvh, ...addScaled(p, direction, stretch / 2))) inside += stretch;
    if (stretch === left) break;
    done += stretch + STEP_PAST * (1 + done);
  }
  return inside;
}

/** The corners of the dual polygon of the edge ab of tetrahedron t. */
function dualPolygon(cells: readonly Tetrahedron[], t: number, a: number, b: number): Vec3[] {
  const polygon: Vec3[] = [];
  for (let at = t, from = -1; at !== t || from < 0;) {
    const { corners, neighbours, centre } = cells[at];
    const next = neighbours.find((u, k) => u !== from && corners[k] !== a && corners[k] !== b)!;
    polygon.push(centre);
    from = at;
    at = next;
  }
  return polygon;
}

function crossesSurface({ bvh }: Solid, [first, ...rest]: readonly Vec3[]): boolean {
  return rest.some((p, i) => i > 0 && crossedTriangle(bvh, first, rest[i - 1], p) >= 0);
}

export async function connect(solid: Solid, { spheres, sharp }: Protected, checkpoint: Checkpoint): Promise<Dual> {
  const centres = Float64Array.from(spheres.flatMap(({ centre }) => centre));
  const weights = Float64Array.from(spheres, (sphere) => dilatedRadius(sphere) ** 2);
  const cells = await regularTriangulation(centres, weights, during(checkpoint, 0, 0.5));
  const isSphere = (v: number): boolean => v < spheres.length;
  const isInner = cells.map(({ corners, centre }) => corners.every(isSphere) && encloses(solid.bvh, ...centre));
  const faces: Face[] = [], edges = new Map<number, Simplex>();
  for (const [t, cell] of cells.entries()) {
    if (t % 1024 === 0) await checkpoint(0.5 + 0.3 * t / cells.length);
    cell.neighbours.forEach((u, k) => {
      if (u < t) return;
      const corners = cell.corners.toSpliced(k, 1);
      if (!corners.every(isSphere)) return;
      const dualLength = lengthInside(solid, cell.centre, cells[u].centre);
      const tetrahedra = [t, u].filter((w) => isInner[w]);
      if (dualLength === 0 && tetrahedra.length === 0) return;
      const [a, b, c] = simplexOf(...corners);
      faces.push({ corners: [a, b, c], dualLength, tetrahedra });
      edges.set(edgeKey(a, b), [a, b]).set(edgeKey(b, c), [b, c]).set(edgeKey(a, c), [a, c]);
    });
  }
  // A polygon whose sides all miss the solid can still cut across a limb.
  const decided = new Set(edges.keys());
  for (const [t, { corners }] of cells.entries()) {
    if (t % 1024 === 0) await checkpoint(0.8 + 0.2 * t / cells.length);
    for (const a of corners) {
      for (const b of corners) {
        if (a >= b || !isSphere(b) || decided.has(edgeKey(a, b))) continue;
        decided.add(edgeKey(a, b));
        if (crossesSurface(solid, dualPolygon(cells, t, a, b))) edges.set(edgeKey(a, b), [a, b]);
      }
    }
  }
  return { spheres, sharp, faces, edges };
}
