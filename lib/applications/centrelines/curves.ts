/** A skeleton's branches, as chains of inscribed balls. */
import { graphOf } from "../../geometry/graph.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { distance, flattened, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";

export interface InscribedBall {
  centre: Vec3;
  radius: number;
}

/** A branch. Branches that meet share the object of their end ball, and a ring starts and ends with the same one. */
export type Curve = InscribedBall[];

/** A step in radii. The radius falls no faster than the curve runs, so a step is at most half the next radius too. */
export const STEP = 1 / 3;
/** No step is shorter than this share of the size, so that a pinch can be passed. */
const SHORTEST_STEP = 1e-6;

export const ballAt = (solid: Solid, centre: Vec3): InscribedBall => ({ centre, radius: clearance(solid, centre) });

export const between = (a: InscribedBall, b: InscribedBall): number => distance(a.centre, b.centre);

/** How far along the curve each ball lies. */
export function arcLengths(curve: Curve): number[] {
  let sum = 0;
  return curve.map((ball, i) => sum += between(ball, curve[Math.max(i - 1, 0)]));
}

export const lengthOf = (curve: Curve): number => arcLengths(curve).at(-1)!;
export const minRadius = (curve: Curve): number =>
  curve.reduce((least, { radius }) => Math.min(least, radius), Infinity);
export const maxRadius = (curve: Curve): number => curve.reduce((most, { radius }) => Math.max(most, radius), 0);

/** The branches that leave each tip and fork, turned so that they start there. */
export function curvesAtEnds(curves: readonly Curve[]): Map<InscribedBall, Curve[]> {
  return Map.groupBy(curves.flatMap((curve) => [curve, curve.toReversed()]), ([first]) => first);
}

/** Cuts a graph at its tips and forks. A loop without either is one branch, and so is a lone vertex. */
export function curvesOf({ positions, radii, edges: pairs }: MedialMesh): Curve[] {
  const { starts, neighbours, edges } = graphOf(radii.length, pairs);
  const balls = Array.from(radii, (radius, v) => ({ centre: pointAt(positions, v), radius }));
  const degree = (v: number): number => starts[v + 1] - starts[v];
  const walked = new Set<number>(), curves: Curve[] = [];
  const entryFrom = (v: number): number =>
    starts[v] + edges.subarray(starts[v], starts[v + 1]).findIndex((edge) => !walked.has(edge));
  const goesOn = (v: number): boolean => entryFrom(v) >= starts[v];
  const endsFirst = [...radii.keys()].sort((u, v) => +(degree(u) === 2) - +(degree(v) === 2));
  for (const first of endsFirst) {
    if (degree(first) === 0) curves.push([balls[first]]);
    while (goesOn(first)) {
      const curve = [balls[first]];
      let v = first;
      do {
        const entry = entryFrom(v);
        walked.add(edges[entry]);
        v = neighbours[entry];
        curve.push(balls[v]);
      } while (degree(v) === 2 && goesOn(v));
      curves.push(curve);
    }
  }
  return curves;
}

/** The curves as one graph, with the vertices of each. */
export function skeletonOf(curves: readonly Curve[]): { skeleton: MedialMesh; lines: number[][] } {
  const balls = [...new Set(curves.flat())], numbers = new Map(balls.map((ball, v) => [ball, v]));
  const lines = curves.map((curve) => curve.map((ball) => numbers.get(ball)!));
  const skeleton = {
    positions: flattened(balls.map(({ centre }) => centre)),
    radii: Float64Array.from(balls, ({ radius }) => radius),
    edges: Uint32Array.from(lines.flatMap((line) => line.slice(1).flatMap((v, i) => [line[i], v]))),
    faces: new Uint32Array(),
  };
  return { skeleton, lines };
}

/** Joins the curves that meet in twos. */
export const rejoined = (curves: readonly Curve[]): Curve[] => curvesOf(skeletonOf(curves).skeleton);

/** The same curve in steps of `STEP` radii. Each step stays in its first ball, and so in the solid. */
export function subdivided(solid: Solid, curve: Curve): Curve {
  if (curve.length === 1) return curve;
  const along = arcLengths(curve), length = along.at(-1)!, balls = [curve[0]];
  for (let at = 0, i = 1;;) {
    const step = Math.max(STEP * balls.at(-1)!.radius, SHORTEST_STEP * solid.size);
    // Three steps at least, or two short branches between the same forks would be one edge.
    const steps = Math.max(Math.ceil((length - at) / step), 4 - balls.length);
    if (steps <= 1) return [...balls, curve.at(-1)!];
    at += (length - at) / steps;
    while (along[i] < at) i++;
    const share = (at - along[i - 1]) / (along[i] - along[i - 1]) || 0;
    balls.push(ballAt(solid, lerp(curve[i - 1].centre, curve[i].centre, share)));
  }
}
