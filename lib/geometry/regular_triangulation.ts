/**
 * The weighted Delaunay (regular) triangulation, whose dual is the power diagram. A point of weight w has the power
 * |x − p|² − w at x. Points and weights are rounded to a fine grid, on which every decision is exact.
 */
import { orient3d } from "robust-predicates";
import type { Checkpoint } from "../base/progress.ts";
import { hash32 } from "../base/random.ts";
import { edgeKey } from "./medial_mesh.ts";
import { bounds } from "./mesh.ts";
import { spatialOrder } from "./spatial_order.ts";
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
/** The enclosing points lie this many sides away, so that their cells do not reach the box. */
const FAR = 100;
const ENCLOSING: Vec3[] = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]];
/** Over ten times the rounding error of the power test, as a share of the sizes of its terms. */
const ROUNDING = 1e-13;

interface Site {
  position: Vec3;
  weight: number;
}

interface Cell {
  corners: number[];
  neighbours: (Cell | undefined)[];
  /** The last point that it was tested against. */
  testedBy: number;
  isRemoved: boolean;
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

class Triangulation {
  readonly cells: Cell[];

  /** The last four sites enclose the others. */
  constructor(private readonly sites: readonly Site[]) {
    const corners = [4, 3, 2, 1].map((back) => sites.length - back);
    this.cells = [{ corners, neighbours: corners.map(() => undefined), testedBy: -1, isRemoved: false }];
  }

  /** Walks from the newest cell, trying the faces in a scrambled order so that ties cannot make it circle. */
  private locate(p: number): Cell {
    let cell = this.cells.at(-1)!;
    const at = (i: number, moved: number): Vec3 => this.sites[i === moved ? p : cell.corners[i]].position;
    for (let step = 0, tried = 0; tried < 4;) {
      const k = (hash32(step) + tried++) & 3;
      if (orientation(at(0, k), at(1, k), at(2, k), at(3, k)) >= 0) continue;
      cell = cell.neighbours[k]!;
      step++;
      tried = 0;
    }
    return cell;
  }

  /** Removes a cell if it conflicts with point p and was not tested before, and tells whether it did. */
  private removes(p: number, cell: Cell): boolean {
    if (cell.testedBy === p) return false;
    cell.testedBy = p;
    cell.isRemoved = powerTest(cell.corners.map((v) => this.sites[v]), this.sites[p]) > 0;
    return cell.isRemoved;
  }

  /** Adds the cell from point p to face k of a removed one. `unpaired` has the new faces that lack a neighbour yet. */
  private cone(p: number, old: Cell, k: number, unpaired: Map<number, [Cell, number]>): void {
    const corners = old.corners.with(k, p), outer = old.neighbours[k];
    const made = { corners, neighbours: old.neighbours.slice(), testedBy: p, isRemoved: false };
    this.cells.push(made);
    if (outer) outer.neighbours[outer.neighbours.indexOf(old)] = made;
    // The nth of the other three corners, counting round.
    const other = (n: number): number => (k + 1 + n % 3) & 3;
    for (let n = 0; n < 3; n++) {
      const key = edgeKey(corners[other(n + 1)], corners[other(n + 2)]), waiting = unpaired.get(key);
      if (!waiting) {
        unpaired.set(key, [made, other(n)]);
        continue;
      }
      const [cell, face] = waiting;
      made.neighbours[other(n)] = cell;
      cell.neighbours[face] = made;
    }
  }

  /** Bowyer–Watson. A point that conflicts with nothing is hidden, as are those that the cavity swallows. */
  insert(p: number): void {
    const first = this.locate(p), cavity = this.removes(p, first) ? [first] : [];
    const unpaired = new Map<number, [Cell, number]>();
    for (const old of cavity) {
      old.neighbours.forEach((outer, k) => {
        if (outer && this.removes(p, outer)) cavity.push(outer);
        if (!outer?.isRemoved) this.cone(p, old, k, unpaired);
      });
    }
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
  const sites = Array.from(weights, (weight, v): Site => ({
    position: sub(pointAt(points, v), origin).map((x) => Math.round(x / step)) as Vec3,
    weight: Math.round(weight / step ** 2),
  }));
  sites.push(...ENCLOSING.map((corner) => ({ position: scale(corner, FAR * GRID), weight: 0 })));
  // Sparse rounds before dense ones keep cavities small, and spatial order within a round keeps walks short.
  const roundOf = (v: number): number => Math.clz32(hash32(v + 1)) >> 2;
  const order = [...spatialOrder(points)].sort((u, v) => roundOf(v) - roundOf(u)), builder = new Triangulation(sites);
  for (const [i, v] of order.entries()) {
    if (i % 512 === 0) await checkpoint?.(i / order.length);
    builder.insert(v);
  }
  const cells = builder.cells.filter(({ isRemoved }) => !isRemoved), index = new Map(cells.map((cell, t) => [cell, t]));
  return cells.map(({ corners, neighbours }) => ({
    corners,
    neighbours: neighbours.map((cell) => cell ? index.get(cell)! : -1),
    centre: addScaled(origin, powerCentre(corners.map((v) => sites[v])), step),
  }));
}
