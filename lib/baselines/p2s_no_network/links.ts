/** Point2Skeleton's skeletal mesh, from the rules that need no network. */
import { Complex, distinct, sidesOf } from "../../geometry/complex.ts";
import { type Simplex, simplexOf } from "../../geometry/medial_mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { distance, type Vec3 } from "../../geometry/vector.ts";
import { withCliques } from "../cliques.ts";
import { pointsOf } from "../points.ts";

// The authors' settings: a hole has 4 to 8 sides, of which 3 lie in under two faces, and 3 points project onto it.
const SHORTEST_HOLE = 4, LONGEST_HOLE = 8, LEAST_OPEN_SIDES = 3, LEAST_PROJECTIONS = 3;

/** Joins the two centres nearest to each point. From a centre, those are itself and its nearest. */
function priorLinks(centres: readonly Vec3[], points: readonly Vec3[]): Simplex[] {
  return distinct([...centres, ...points].map((p) => {
    const away = centres.map((centre) => distance(p, centre)), first = away.indexOf(Math.min(...away));
    away[first] = Infinity;
    return simplexOf(first, away.indexOf(Math.min(...away)));
  }));
}

/** Each cycle of up to `LONGEST_HOLE` edges that no edge cuts short, once, from its least vertex. */
function chordlessCycles(graph: Complex): number[][] {
  const neighbours = new Map(graph.vertices().map((v) => [v, new Set(graph.neighbours(v))])), cycles: number[][] = [];
  const extend = (path: number[]): void => {
    const inner = path.slice(1, -1);
    for (const v of neighbours.get(path.at(-1)!)!) {
      const near = neighbours.get(v)!;
      if (v <= path[0] || inner.some((u) => u === v || near.has(u))) continue;
      if (path.length > 1 && near.has(path[0])) {
        if (v > path[1]) cycles.push([...path, v]);
      } else if (path.length + 1 < LONGEST_HOLE) extend([...path, v]);
    }
  };
  for (const v of graph.vertices()) extend([v]);
  return cycles;
}

/** The fans that might fill holes. Shorter cycles come first, and their fans count as faces for the longer ones. */
function candidateFans(complex: Complex): Simplex[][] {
  const cycles = chordlessCycles(complex), filled = new Complex(complex.simplices()), fans: Simplex[][] = [];
  for (let length = SHORTEST_HOLE; length <= LONGEST_HOLE; length++) {
    const openSides = (cycle: number[]): number =>
      cycle.filter((v, i) => filled.facesOn([v, cycle[(i + 1) % length]]).length < 2).length;
    for (const cycle of cycles.filter((cycle) => cycle.length === length && openSides(cycle) >= LEAST_OPEN_SIDES)) {
      const fan = cycle.slice(2).map((v, i) => simplexOf(cycle[0], cycle[i + 1], v));
      for (const face of fan) filled.insert(face);
      fans.push(fan);
    }
  }
  return fans;
}

/** Edges become triangles without area. */
export function elementBvh(positions: Float64Array, elements: readonly Simplex[]): Bvh {
  return buildBvh({ positions, triangles: Uint32Array.from(elements.flatMap(([a, b = a, c = b]) => [a, b, c])) });
}

export function skeletalMesh(centres: Float64Array, surface: Float64Array): Complex {
  const points = pointsOf(surface), links = priorLinks(pointsOf(centres), points), complex = withCliques(links);
  const fans = candidateFans(complex);
  if (fans.length === 0) return complex;
  const present = elementBvh(centres, complex.elements()), proposed = elementBvh(centres, fans.flat());
  const fanOf = fans.flatMap((fan, i) => fan.map(() => i)), projections = new Uint32Array(fans.length);
  const closest = new Float64Array(4);
  for (const p of points) {
    // A point that is nearest to a fan's rim is as near to the skeleton, and must not count by rounding.
    const isOverFan = distanceToSurface(proposed, ...p, closest) < (1 - 1e-9) * distanceToSurface(present, ...p);
    if (isOverFan) projections[fanOf[closest[3]]]++;
  }
  const faces = fans.filter((_, i) => projections[i] >= LEAST_PROJECTIONS).flat();
  return withCliques(distinct([...links, ...faces.flatMap(sidesOf)]));
}
