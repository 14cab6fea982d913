import { ShapeError } from "../base/errors.ts";
import { hash32 } from "../base/random.ts";
import { bettiOfShells, bounds, type Mesh, shells, twinHalfedges } from "./mesh.ts";
import { buildBvh, type Bvh } from "./queries/bvh.ts";
import { distanceToSurface } from "./queries/bvh_queries.ts";
import { crossesTarget, segmentMeetsSurface } from "./queries/crossings.ts";
import { areaNormal, distance, norm, pointAt, type Vec3 } from "./vector.ts";

/** The target shape with what every stage asks of it, as plain data that workers can share. */
export interface Solid {
  mesh: Mesh;
  bvh: Bvh;
  twins: Int32Array;
  /** The longest side of the bounding box. */
  size: number;
  /** The solid's Betti numbers: parts, handles and cavities. */
  betti: [number, number, number];
  /** A point on the wall of each cavity. */
  cavities: Vec3[];
}

function checksumOf({ buffer, byteOffset, byteLength }: Float64Array | Uint32Array): number {
  const words = new Int32Array(buffer, byteOffset, byteLength / 4);
  let checksum = 0;
  for (let i = 0; i < words.length; i++) checksum = hash32(checksum ^ words[i]) | 0;
  return checksum;
}

/** The last solid that was made of each array of positions, and the checksum that its mesh had then. */
const solids = new WeakMap<Float64Array, { solid: Solid; checksum: number }>();

/** Stages that are given the same mesh share one solid, and so one BVH, unless the mesh was edited in between. */
export function solidOf({ positions, triangles }: Mesh): Solid {
  const checksum = checksumOf(positions) ^ checksumOf(triangles), known = solids.get(positions);
  if (known?.checksum === checksum && known.solid.mesh.triangles === triangles) return known.solid;
  const solid = newSolid({ positions, triangles });
  solids.set(positions, { solid, checksum });
  return solid;
}

function newSolid(mesh: Mesh): Solid {
  const { positions, triangles } = mesh, vertexCount = positions.length / 3;
  if (triangles.length === 0 || triangles.some((v) => v >= vertexCount) || !positions.every(Number.isFinite)) {
    throw new ShapeError("the mesh needs triangles, indices within its vertices, and finite coordinates");
  }
  const twins = twinHalfedges(triangles, vertexCount), open = twins.reduce((sum, twin) => sum + +(twin < 0), 0);
  if (open > 0) throw new ShapeError(`the mesh is not closed and oriented at ${open} edges; pass it through toSolid`);
  const pieces = shells(mesh), walls = pieces.filter((shell) => shell.volume < 0);
  if (!pieces.some((shell) => shell.volume > 0)) {
    throw new ShapeError("the mesh is flat or inside out; pass it through toSolid");
  }
  return {
    mesh,
    bvh: buildBvh(mesh),
    twins,
    size: bounds(positions).size,
    betti: bettiOfShells(pieces),
    cavities: walls.map((shell) => pointAt(positions, triangles[3 * shell.triangles[0]])),
  };
}

/** The radius of the largest ball about a point that the surface leaves empty. */
export const clearance = ({ bvh }: Solid, p: Vec3): number => distanceToSurface(bvh, p[0], p[1], p[2]);

/** A triangle's height over its longest side, as a share of that side: 0.87 when equilateral, 0 when flat. */
export function aspect(a: Vec3, b: Vec3, c: Vec3): number {
  return norm(areaNormal(a, b, c)) / Math.max(distance(a, b), distance(b, c), distance(c, a)) ** 2;
}

/** Whether the edge or face on these inner points is a proper one, and stays off the surface. */
export function staysInside({ bvh, size }: Solid, [a, b, c]: readonly Vec3[]): boolean {
  if (c) return aspect(a, b, c) > 1e-4 && !crossesTarget(bvh, a, b, c);
  return distance(a, b) > 1e-7 * size && !segmentMeetsSurface(bvh, a, b);
}
