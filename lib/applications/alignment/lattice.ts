/** A tetrahedral mesh that holds a solid: six tetrahedra to a cube, joined only where the solid is. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { surfaceArea, triangleCorners, volumeOf } from "../../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import type { Solid } from "../../geometry/solid.ts";
import { pointAt, scale, sub, type Vec3 } from "../../geometry/vector.ts";
import { cubeAt, type Cubes, cubesOf, type Grid, gridPoint, gridRound, type Item } from "./cubes.ts";
import type { Material } from "./elastic.ts";
import type { Stencil } from "./springs.ts";

export interface Lattice {
  /** x, y, z of each node. */
  positions: Float64Array;
  /** Its cells are the tetrahedra, and its energy is the corotated ∫ |F − R|². */
  material: Material;
  /** The stencil of each vertex of the surface. */
  vertices: Stencil[];
  /** The stencil of a point of the solid; none if it is outside the lattice. Name its triangle if it is on one. */
  locate(p: Vec3, triangle?: number): Stencil | undefined;
}

/**
 * Corner c of a cube is one step along axis k if it has bit k. Each tetrahedron is a walk from corner 0 to corner 7.
 * Its three steps are at right angles, so they are the columns of its deformation gradient F.
 */
const WALKS = [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];

/** The side at which about `count` cubes hold the solid: V/h³ inside it, and 0.75·A/h² more on its surface. */
function sideFor({ mesh, size }: Solid, count: number): number {
  const volume = volumeOf(mesh), area = surfaceArea(mesh);
  let side = size / 100;
  while (volume / side ** 3 + 0.75 * area / side ** 2 > count) side *= 1.03;
  return side;
}

/** Eight nodes for each copy of a cube. Neighbours share a face's nodes if they hold an item in common. */
function nodesOf(grid: Grid, cubes: Cubes, copies: number): { corners: Uint32Array; positions: Float64Array } {
  const same = new DisjointSets(8 * copies), corners = new Uint32Array(8 * copies);
  for (const [cube, copyOf] of cubes) {
    grid.strides.forEach((stride, axis) => {
      const next = cubes.get(cube + stride), bit = 1 << axis;
      for (const [item, copy] of copyOf) {
        const other = next?.get(item);
        if (other === undefined) continue;
        for (const c of CORNERS) if (c & bit) same.union(8 * copy + c, 8 * other + c - bit);
      }
    });
  }
  const positions: number[] = [], numbers: number[] = [];
  for (const [cube, copyOf] of cubes) {
    const least = gridPoint(grid, cube);
    for (const copy of new Set(copyOf.values())) {
      for (const c of CORNERS) {
        const point = least.map((x, k) => x + grid.side * (c >> k & 1));
        corners[8 * copy + c] = numbers[same.find(8 * copy + c)] ??= positions.push(...point) / 3 - 1;
      }
    }
  }
  return { corners, positions: Float64Array.from(positions) };
}

function materialOf(corners: Uint32Array, side: number): Material {
  const edges: number[] = [], numbers = new Map<number, number>(), steps: number[] = [];
  for (let first = 0; first < corners.length; first += 8) {
    for (const walk of WALKS) {
      for (let k = 0; k < 3; k++) {
        const a = corners[first + walk[k]], b = corners[first + walk[k + 1]], key = edgeKey(a, b);
        if (!numbers.has(key)) numbers.set(key, edges.push(a, b) / 2 - 1);
        steps.push(numbers.get(key)!);
      }
    }
  }
  return {
    edges: Uint32Array.from(edges),
    // A tetrahedron's volume h³/6, over the h² that makes an edge a column of F.
    weights: new Float64Array(numbers.size).fill(side / 6),
    cells: { starts: new Uint32Array(steps.length / 3 + 1).map((_, t) => 3 * t), edges: Uint32Array.from(steps) },
    growth: 1,
  };
}

/** The tetrahedron that holds a point of the unit cube walks along the point's largest coordinate first. */
function stencilIn(corners: Uint32Array, local: Vec3): Stencil {
  const [i, j, k] = [0, 1, 2].sort((a, b) => local[b] - local[a]);
  return {
    nodes: [corners[0], corners[1 << i], corners[1 << i | 1 << j], corners[7]],
    weights: [1 - local[i], local[i] - local[j], local[j] - local[k], local[k]],
  };
}

/** A lattice of about `count` cubes. */
export function latticeOf(solid: Solid, count: number): Lattice {
  const { mesh } = solid, grid = gridRound(mesh.positions, sideFor(solid, count)), foot = newFoot();
  const { cubes, copies } = cubesOf(solid, grid), { corners, positions } = nodesOf(grid, cubes, copies);
  // A point lies in the same piece of the solid as the triangle or grid point that is nearest to it.
  const nearestCopy = (copyOf: Map<Item, number>, p: Vec3): number => {
    const away = (item: Item): number => {
      const simplex = item < 0 ? gridPoint(grid, ~item) : triangleCorners(mesh, item).flat();
      return closestOnSimplex(Float64Array.from(simplex), ...p, foot);
    };
    return Array.from(copyOf, ([item, copy]) => [away(item), copy]).reduce((a, b) => b[0] < a[0] ? b : a)[1];
  };
  const locate = (p: Vec3, triangle?: number): Stencil | undefined => {
    const cube = cubeAt(grid, p), copyOf = cubes.get(cube), local = scale(sub(p, gridPoint(grid, cube)), 1 / grid.side);
    if (!copyOf || local.some((x) => Math.abs(x - 0.5) > 0.501)) return undefined;
    const copy = copyOf.get(triangle ?? NaN) ?? nearestCopy(copyOf, p);
    return stencilIn(corners.subarray(8 * copy, 8 * copy + 8), local);
  };
  const vertices: Stencil[] = [];
  mesh.triangles.forEach((v, h) => vertices[v] ??= locate(pointAt(mesh.positions, v), h / 3 | 0)!);
  return { positions, material: materialOf(corners, grid.side), vertices, locate };
}
