/** One shape given in other ways, each with the map that should carry its skeleton along. */
import { Matrix, solve } from "ml-matrix";
import { mean } from "simple-statistics";
import { seededRandom } from "../../lib/base/random.ts";
import { marchingCubes } from "../../lib/geometry/marching_cubes.ts";
import { areaNormals, bounds, compactMesh, type Mesh, nextHalfedge, shells } from "../../lib/geometry/mesh.ts";
import { distanceToSurface, encloses } from "../../lib/geometry/queries/bvh_queries.ts";
import { sampleSurface } from "../../lib/geometry/sampling.ts";
import { clearance, solidOf } from "../../lib/geometry/solid.ts";
import {
  add,
  addScaled,
  cross,
  distanceAt,
  dot,
  lerp,
  pointAt,
  sub,
  unit,
  type Vec3,
} from "../../lib/geometry/vector.ts";
import { transformed } from "../../lib/io/affine.ts";
import { toSolid } from "../../lib/repair/solidify.ts";
import { type Correspondence, type PointMap, UNMOVED } from "./skeleton_distance.ts";

export interface Variant extends Correspondence {
  mesh: Mesh;
}

/** Shares of the size: the most that noise moves a vertex, and the mean by which a symmetric shape may miss its image. */
const NOISE = 0.002, MOST_ASYMMETRY = 0.001;
/** Noise stays below this share of a vertex's shortest edge, or it would fold the surface. */
const NOISE_PER_EDGE = 0.25;
const SYMMETRY_SAMPLES = 1000;

const pointsOf = (xyz: Float64Array): Vec3[] => Array.from({ length: xyz.length / 3 }, (_, v) => pointAt(xyz, v));

/** Turned at random about the origin. */
export function rotated({ positions, triangles }: Mesh, seed: number): Variant {
  const random = seededRandom(seed), draw = (): Vec3 => [random() - 0.5, random() - 0.5, random() - 0.5];
  const x = unit(draw()), y = unit(cross(x, draw())), z = cross(x, y);
  const there: PointMap = (p) => transformed([...x, ...y, ...z, 0, 0, 0], p);
  const back: PointMap = (p) => [dot(p, x), dot(p, y), dot(p, z)];
  return { mesh: { positions: Float64Array.from(pointsOf(positions).flatMap(there)), triangles }, there, back };
}

/** Contoured anew on a grid of so many cells along its longest side, so that no vertex or triangle is kept. */
export async function remeshed(mesh: Mesh, cells: number): Promise<Variant> {
  const { bvh, size } = solidOf(mesh), cell = size / cells;
  const field = (x: number, y: number, z: number): number =>
    (encloses(bvh, x, y, z) ? -1 : 1) * distanceToSurface(bvh, x, y, z);
  const contour = await marchingCubes(field, bounds(mesh.positions), cell);
  // Features thinner than a cell leave small components, each of which would get a skeleton of its own.
  const largest = shells(contour).sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume)).slice(0, shells(mesh).length);
  const kept = largest.flatMap((shell) => shell.triangles).flatMap((t) => pointAt(contour.triangles, t));
  const { positions, triangles } = await toSolid(compactMesh(contour.positions, kept), "the remeshed shape");
  return { mesh: { positions, triangles }, ...UNMOVED };
}

/** Each vertex moved at random along its normal. */
export function roughened(mesh: Mesh, seed: number): Variant {
  const { positions, triangles } = mesh, points = pointsOf(positions), random = seededRandom(seed);
  const { size } = bounds(positions), ofTriangles = areaNormals(mesh);
  const normals = points.map((): Vec3 => [0, 0, 0]), limits = points.map(() => NOISE * size);
  triangles.forEach((v, h) => {
    normals[v] = add(normals[v], pointAt(ofTriangles, Math.floor(h / 3)));
    limits[v] = Math.min(limits[v], NOISE_PER_EDGE * distanceAt(positions, v, triangles[nextHalfedge(h)]));
  });
  const moved = points.flatMap((p, v) => addScaled(p, unit(normals[v]), (2 * random() - 1) * limits[v]));
  return { mesh: { positions: Float64Array.from(moved), triangles }, ...UNMOVED };
}

/** The shape itself with its reflection, if it is symmetric about a middle plane of its bounding box. */
export function mirrored(mesh: Mesh): Variant | undefined {
  const solid = solidOf(mesh), { min, max } = bounds(mesh.positions), centre = lerp(min, max, 0.5);
  const samples = pointsOf(sampleSurface(mesh, SYMMETRY_SAMPLES, seededRandom(1)).positions);
  const reflections = [0, 1, 2].map((k): PointMap => (p) => p.with(k, 2 * centre[k] - p[k]) as Vec3);
  const asymmetry = (reflect: PointMap): number => mean(samples.map((p) => clearance(solid, reflect(p))));
  const reflect = reflections.find((candidate) => asymmetry(candidate) < MOST_ASYMMETRY * solid.size);
  return reflect && { mesh, there: reflect, back: reflect };
}

/** Moving least squares: a point goes by the affine map that best carries the vertices near it. */
function following(from: Mesh, to: Mesh): PointMap {
  const sources = pointsOf(from.positions), targets = pointsOf(to.positions);
  // Keeps the weights finite at a vertex.
  const softening = (bounds(from.positions).size / 200) ** 2;
  return (p): Vec3 => {
    const offsets = sources.map((source) => sub(source, p));
    const squares = offsets.map((offset) => dot(offset, offset) + softening);
    const least = squares.reduce((a, b) => Math.min(a, b)), unitLength = Math.sqrt(least);
    const moments = Matrix.zeros(4, 4), sums = Matrix.zeros(4, 3);
    offsets.forEach((offset, v) => {
      // Beyond four times the nearest distance a vertex would weigh next to nothing.
      if (squares[v] > 16 * least) return;
      const weight = (least / squares[v]) ** 4, basis = [1, ...offset.map((x) => x / unitLength)];
      basis.forEach((term, i) => {
        basis.forEach((other, j) => moments.set(i, j, moments.get(i, j) + weight * term * other));
        targets[v].forEach((x, j) => sums.set(i, j, sums.get(i, j) + weight * term * x));
      });
    });
    return solve(moments, sums, true).getRow(0) as Vec3;
  };
}

/** The way between two poses whose vertices are numbered alike. */
export function betweenPoses(rest: Mesh, pose: Mesh): Correspondence {
  if (pose.positions.length !== rest.positions.length) throw new RangeError("two poses must have the same vertices");
  return { there: following(rest, pose), back: following(pose, rest) };
}
