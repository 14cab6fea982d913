/**
 * The weighted Delaunay (regular) triangulation, whose dual is the power diagram. A point of weight w has the power
 * |x − p|² − w at x. Points and weights are rounded to a fine grid, on which every decision is exact.
 */
import { orient3d } from "robust-predicates";
import type { Checkpoint } from "../base/progress.ts";
import { Delaunay } from "./delaunay.ts";
import { bounds } from "./mesh.ts";
import { add, addScaled, cross, dot, lerp, norm, pointAt, scale, sub, type Vec3 } from "./vector.ts";

export interface Tetrahedron {
  /** Points, in the order for which `orient3d` is positive. The four numbers after the last point are far away. */
  corners: number[];
  /** The tetrahedron across the face opposite each corner, or −1. */
  neighbours: number[];
  /** The vertex of the power diagram: where the four corners have the same power. */
  centre: Vec3;
}

/** Cells along the side of the box. Cross products of differences within it are exact in doubles. */
const GRID = 2 ** 24;
/** Over ten times the rounding error of the power test, as a share of the sizes of its terms. */
const ROUNDING = 1e-13;

interface Site {
  position: Vec3;
  weight: number;
}

const orientation = (a: Vec3, b: Vec3, c: Vec3, d: Vec3): number =>
  orient3d(a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2], d[0], d[1], d[2]);

function exactPowerTest(corners: readonly Site[], { position, weight }: Site): number {
  const rows = corners.map((corner) => sub(corner.position, position).map(BigInt));
  let sum = 0n;
  rows.forEach(([x, y, z], i) => {
    const [a, b, c] = rows.toSpliced(i, 1), lift = x * x + y * y + z * z - BigInt(corners[i].weight) + BigInt(weight);
    const minor = a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
      a[2] * (b[0] * c[1] - b[1] * c[0]);
    sum += i % 2 ? lift * minor : -lift * minor;
  });
  return Number(sum);
}

/** The determinant of the rows (p − e, |p − e|² − w_p + w_e). Positive if e has less power at the corners' centre. */
function powerTest(corners: readonly Site[], e: Site): number {
  const rows = corners.map(({ position }) => sub(position, e.position));
  let sum = 0, size = 0;
  for (let i = 0; i < 4; i++) {
    const a = rows[(i + 1) & 3], b = rows[(i + 2) & 3], c = rows[(i + 3) & 3];
    const squared = dot(rows[i], rows[i]), excess = e.weight - corners[i].weight;
    sum += (i % 2 ? 1 : -1) * (squared + excess) * dot(a, cross(b, c));
    size += (squared + Math.abs(excess)) * norm(a) * norm(b) * norm(c);
  }
  return Math.abs(sum) > ROUNDING * size ? sum : exactPowerTest(corners, e);
}

/** a + Σ (|u|² − w_u + w_a)·v×w / (2·u·v×w) over the turns of u, v, w, which are the edges from a. */
function powerCentre([a, ...others]: readonly Site[]): Vec3 {
  const edges = others.map(({ position }) => sub(position, a.position));
  const terms = edges.map((u, i) =>
    scale(cross(edges[(i + 1) % 3], edges[(i + 2) % 3]), dot(u, u) - others[i].weight + a.weight)
  );
  const volume = orientation(others[0].position, others[1].position, others[2].position, a.position);
  return addScaled(a.position, terms.reduce(add), 0.5 / volume);
}

/** Bowyer–Watson with the power test. A point that conflicts with nothing is hidden, as are those that a cavity swallows. */
class Triangulation extends Delaunay {
  constructor(private readonly weights: Float64Array) {
    super(
      { min: [-GRID / 2, -GRID / 2, -GRID / 2], max: [GRID / 2, GRID / 2, GRID / 2], size: GRID },
      weights.length,
      Infinity,
    );
  }

  siteAt(v: number): Site {
    return { position: pointAt(this.positions, v), weight: this.weights[v] ?? 0 };
  }

  protected override conflicts(t: number, p: number): boolean {
    return powerTest(this.cornersOf(t).map((v) => this.siteAt(v)), this.siteAt(p)) > 0;
  }
}

/** Hidden points, and repeated ones, are in no tetrahedron. */
export async function regularTriangulation(
  points: Float64Array,
  weights: Float64Array,
  checkpoint?: Checkpoint,
): Promise<Tetrahedron[]> {
  const { min, max, size } = bounds(points), origin = lerp(min, max, 0.5);
  const heaviest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  const step = (Math.max(size, Math.sqrt(heaviest)) || 1) / GRID;
  const builder = new Triangulation(weights.map((weight) => Math.round(weight / step ** 2)));
  await builder.insertAll(points.map((x, i) => Math.round((x - origin[i % 3]) / step)), checkpoint);
  const { tetrahedra, neighbours } = builder.finish();
  return Array.from({ length: tetrahedra.length / 4 }, (_, t) => {
    const corners = [...tetrahedra.subarray(4 * t, 4 * t + 4)];
    const centre = addScaled(origin, powerCentre(corners.map((v) => builder.siteAt(v))), step);
    return { corners, neighbours: [...neighbours.subarray(4 * t, 4 * t + 4)], centre };
  });
}
