import { ShapeError } from "../base/errors.ts";
import { seededRandom } from "../base/random.ts";
import { coincidences } from "../geometry/coincident.ts";
import type { Simplex } from "../geometry/medial_mesh.ts";
import { bounds, joinMeshes, type Mesh, triangleAreas } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { pickEvenly, pointsOn } from "../geometry/sampling.ts";
import { asMesh } from "../geometry/schemas.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import { asDiagram, type Diagram } from "./diagram.ts";

/** The size of a diagram, as the paper counts it. */
export interface Counts {
  v: number;
  /** Edges that lie in no face. */
  e: number;
  f: number;
  /** v + e + f */
  d: number;
  /** All radii, plus three coordinates for each vertex. */
  c: number;
}

/** Distances between a shape and its reconstruction, in percent of the shape's longest bounding-box side. */
export interface Errors {
  /** The mean over the shape's vertices. */
  eps1: number;
  /** The mean over the reconstruction's vertices. */
  eps2: number;
  /** The larger of `eps1` and `eps2`. */
  eps: number;
  /** The mean over the shape's area. */
  areaEps1: number;
  /** The mean over the reconstruction's area. */
  areaEps2: number;
  /** The largest distance at any of those vertices and samples. */
  hausdorff: number;
}

/** The place where a reconstruction and its shape are farthest apart. */
export interface Worst {
  point: Vec3;
  /** In percent of the shape's size. */
  distance: number;
}

const AREA_SAMPLES = 40_000;

export function elementCounts(elements: readonly Simplex[]): Omit<Counts, "c"> {
  const [v, e, f] = [1, 2, 3].map((size) => elements.filter(({ length }) => length === size).length);
  return { v, e, f, d: v + e + f };
}

export function countsOf(diagram: Diagram): Counts {
  const { primitives } = asDiagram(diagram);
  const counts = elementCounts(primitives.map(({ element }) => element));
  return { ...counts, c: primitives.reduce((sum, { positions }) => sum + positions.length / 3, 3 * counts.v) };
}

/** 1 for each triangle that another mesh has too, and for its vertices. Most of a refined reconstruction is the shape's own. */
interface Shared {
  vertices: Uint8Array;
  triangles: Uint8Array;
}

/** 1 for each item that has an equal on the other side of `count`. `same` names the first equal of each. */
function inBoth(same: Uint32Array, count: number): Uint8Array {
  const sides = new Uint8Array(same.length), shared = new Uint8Array(same.length);
  for (let i = 0; i < same.length; i++) sides[same[i]] |= i < count ? 1 : 2;
  for (let i = 0; i < same.length; i++) shared[i] = +(sides[same[i]] === 3);
  return shared;
}

function sharedBy(first: Mesh, second: Mesh): [Shared, Shared] {
  const both = joinMeshes([first, second]), { places, firsts } = coincidences(both);
  const [v, t] = [first.positions.length / 3, first.triangles.length / 3];
  const triangles = inBoth(firsts, t);
  const vertices = new Uint8Array(places.length);
  for (let h = 0; h < both.triangles.length; h++) vertices[both.triangles[h]] |= triangles[h / 3 | 0];
  return [
    { vertices: vertices.subarray(0, v), triangles: triangles.subarray(0, t) },
    { vertices: vertices.subarray(v), triangles: triangles.subarray(t) },
  ];
}

/** The errors, the distance at each vertex of the shape, which the error map shows, and where the greatest is. */
export function compare(
  shape: Mesh,
  reconstruction: Mesh,
  shapeBvh?: Bvh,
): { errors: Errors; atVertices: Float64Array; worst: Worst } {
  const { size } = bounds(shape.positions), random = seededRandom(1), meshes = [shape, reconstruction];
  if (size === 0) throw new ShapeError("the mesh is a single point, and errors are shares of its size");
  const worst: Worst = { point: pointAt(shape.positions, 0), distance: 0 };
  const lists = sharedBy(shape, reconstruction).flatMap((shared, k) => {
    const from = meshes[k], picks = pickEvenly(triangleAreas(from), AREA_SAMPLES, random);
    let bvh = k === 1 ? shapeBvh : undefined;
    const percentDistances = (points: Float64Array, isShared: Uint8Array): Float64Array => {
      const distances = new Float64Array(isShared.length);
      for (let i = isShared.indexOf(0); i >= 0; i = isShared.indexOf(0, i + 1)) {
        bvh ??= buildBvh(meshes[1 - k]);
        distances[i] = 100 * distanceToSurface(bvh, points[3 * i], points[3 * i + 1], points[3 * i + 2]) / size;
        if (distances[i] > worst.distance) Object.assign(worst, { point: pointAt(points, i), distance: distances[i] });
      }
      return distances;
    };
    const onShared = new Uint8Array(picks.map((t) => shared.triangles[t]));
    return [
      percentDistances(from.positions, shared.vertices),
      percentDistances(pointsOn(from, picks, random), onShared),
    ];
  });
  const [eps1, areaEps1, eps2, areaEps2] = lists.map((list) => list.reduce((sum, x) => sum + x) / list.length);
  const errors = { eps1, eps2, eps: Math.max(eps1, eps2), areaEps1, areaEps2, hausdorff: worst.distance };
  return { errors, atVertices: lists[0], worst };
}

/** How far a reconstruction is from the shape. */
export function measure(shape: Mesh, reconstruction: Mesh): Errors {
  return compare(asMesh(shape), asMesh(reconstruction, "the reconstruction")).errors;
}
