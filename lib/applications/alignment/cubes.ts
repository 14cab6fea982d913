/** The cubes of a grid that a solid meets. A cube that meets it in separate pieces, as two legs, has a copy for each. */
import { Box3, Triangle, Vector3 } from "three";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { bounds, triangleCorners } from "../../geometry/mesh.ts";
import { trianglesAlong } from "../../geometry/queries/crossings.ts";
import type { Solid } from "../../geometry/solid.ts";
import { areaNormal, dot, sub, type Vec3 } from "../../geometry/vector.ts";

/** Grid points are numbered i·strides[0] + j·strides[1] + k·strides[2], and a cube as its least corner. */
export interface Grid {
  origin: Vec3;
  side: number;
  /** Points along each axis. */
  counts: Vec3;
  strides: Vec3;
}

/** A part of the solid that a cube can hold: a triangle t ≥ 0 of its surface, or ~g for a grid point g inside it. */
export type Item = number;

/** For each cube that the solid meets, which of its copies holds each item. Copies are numbered over all cubes. */
export type Cubes = Map<number, Map<Item, number>>;

/** Irrational shares of a cube, so that no grid line runs through the edges of a regular mesh. */
const MARGINS: Vec3 = [Math.SQRT1_2, Math.LOG10E, Math.LN2];

export function gridRound(positions: Float64Array, side: number): Grid {
  const { min, max } = bounds(positions), origin = min.map((x, k) => x - MARGINS[k] * side) as Vec3;
  const counts = max.map((x, k) => Math.floor((x - origin[k]) / side) + 3) as Vec3;
  return { origin, side, counts, strides: [1, counts[0], counts[0] * counts[1]] };
}

export function gridPoint({ origin, side, counts, strides }: Grid, g: number): Vec3 {
  return origin.map((x, k) => x + side * (Math.floor(g / strides[k]) % counts[k])) as Vec3;
}

export function cubeAt({ origin, side, strides }: Grid, p: Vec3): number {
  return dot(strides, sub(p, origin).map((x) => Math.floor(x / side)) as Vec3);
}

/** Calls `touch` for each triangle and each cube that it meets. */
function visitSurface({ mesh }: Solid, grid: Grid, touch: (cube: number, t: number) => void): void {
  const { origin, side, strides } = grid, box = new Box3();
  for (let t = 0; t < mesh.triangles.length / 3; t++) {
    const corners = triangleCorners(mesh, t), triangle = new Triangle(...corners.map((p) => new Vector3(...p)));
    const { min, max } = bounds(corners.flat());
    const [low, high] = [min, max].map((p) => sub(p, origin).map((x) => Math.floor(x / side)));
    const single = low.every((i, k) => i === high[k]);
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) {
          const cube = dot(strides, [i, j, k]);
          box.max.copy(box.min.set(origin[0] + i * side, origin[1] + j * side, origin[2] + k * side)).addScalar(side);
          if (single || box.expandByScalar(1e-9 * side).intersectsTriangle(triangle)) touch(cube, t);
        }
      }
    }
  }
}

/** Along one grid line, calls `join` for each two items that follow each other inside the solid, with their edge. */
function visitLine(
  { mesh, bvh }: Solid,
  grid: Grid,
  first: number,
  axis: number,
  join: (edge: number, a: Item, b: Item) => void,
): void {
  const steps = grid.counts[axis] - 1, stride = grid.strides[axis], from = gridPoint(grid, first);
  const crossings = trianglesAlong(bvh, from, gridPoint(grid, first + steps * stride)).map((t) => {
    const corners = triangleCorners(mesh, t), normal = areaNormal(...corners);
    return { item: t, at: dot(normal, sub(corners[0], from)) / normal[axis] / grid.side, enters: -normal[axis] };
  }).filter(({ at }) => at >= 0 && at < steps);
  const points = Array.from({ length: steps }, (_, at) => ({ item: ~(first + at * stride), at, enters: 0 }));
  let winding = 0;
  [...points, ...crossings].sort((a, b) => a.at - b.at).forEach(({ item, at, enters }, i, stops) => {
    winding += Math.sign(enters);
    if (winding > 0 && stops[i + 1]) join(first + Math.floor(at) * stride, item, stops[i + 1].item);
  });
}

/** For each cube, pairs of items that the solid joins within it. Each item is also paired with itself. */
function joinsWithin(solid: Solid, grid: Grid): Map<number, [Item, Item][]> {
  const { counts, strides } = grid, joins = new Map<number, [Item, Item][]>();
  const join = (cube: number, a: Item, b: Item): void => void joins.getOrInsert(cube, []).push([a, b]);
  visitSurface(solid, grid, (cube, t) => join(cube, t, t));
  for (const pairs of joins.values()) {
    const present = new Set(pairs.map(([t]) => t));
    for (const t of present) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const other = solid.twins[h] / 3 | 0;
        if (other < t && present.has(other)) pairs.push([t, other]);
      }
    }
  }
  for (const [axis, u, v] of [[0, 1, 2], [1, 2, 0], [2, 0, 1]]) {
    for (let i = 1; i < counts[u] - 1; i++) {
      for (let j = 1; j < counts[v] - 1; j++) {
        visitLine(solid, grid, i * strides[u] + j * strides[v], axis, (edge, a, b) => {
          for (const back of [0, strides[u], strides[v], strides[u] + strides[v]]) join(edge - back, a, b);
        });
      }
    }
  }
  return joins;
}

export function cubesOf(solid: Solid, grid: Grid): { cubes: Cubes; copies: number } {
  const cubes: Cubes = new Map();
  let copies = 0;
  for (const [cube, pairs] of joinsWithin(solid, grid)) {
    const index = new Map<Item, number>(), copyOf = new Map<Item, number>(), numbers: number[] = [];
    for (const pair of pairs) for (const item of pair) if (!index.has(item)) index.set(item, index.size);
    const pieces = new DisjointSets(index.size);
    for (const [a, b] of pairs) pieces.union(index.get(a)!, index.get(b)!);
    for (const [item, i] of index) copyOf.set(item, numbers[pieces.find(i)] ??= copies++);
    cubes.set(cube, copyOf);
  }
  return { cubes, copies };
}
