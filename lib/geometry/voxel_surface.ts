/**
 * Marching cubes in which inner nodes are joined across edges and corners too. The solid in each cell is the convex hull
 * of its inner corners and the middles of its crossed edges (Lachaud and Montanvert, 2000). The surface is a closed
 * manifold, and stays one as its vertices slide along their edges.
 */
import { convexHull } from "./convex_hull.ts";
import { type Mesh, triangleCorners, volumeOf } from "./mesh.ts";
import { lerp, type Vec3 } from "./vector.ts";

const CORNERS = Array.from({ length: 8 }, (_, c): Vec3 => [c & 1, c >> 1 & 1, c >> 2]);

interface Case {
  /** For each corner of each triangle: the inner and the outer corner of its edge, and the edge's axis. */
  edges: Vec3[];
  /** The share of the cell that the inner corners' voxels fill, less the hull's volume. */
  shortfall: number;
}

/** Bit c of `inside` tells whether corner c is inside. */
function caseOf(inside: number): Case {
  const inner = [...CORNERS.keys()].filter((c) => inside >> c & 1);
  const crossed = inner.flatMap((c) => [0, 1, 2].map((axis): Vec3 => [c, c ^ 1 << axis, axis]))
    .filter(([, outer]) => !inner.includes(outer));
  const middles = crossed.map(([from, to]) => lerp(CORNERS[from], CORNERS[to], 0.5));
  const hull = convexHull([...middles, ...inner.map((c) => CORNERS[c])]), edges: Vec3[] = [];
  for (let t = 0; t < hull.triangles.length / 3; t++) {
    const corners = triangleCorners(hull, t);
    const isOnWall = corners[0].some((x, k) => x !== 0.5 && corners.every((p) => p[k] === x));
    if (!isOnWall) edges.push(...corners.map((p) => crossed[middles.findIndex((q) => `${q}` === `${p}`)]));
  }
  return { edges, shortfall: inner.length / 8 - volumeOf(hull) };
}

const CASES: Case[] = [];

/** Node i, j, k has the number i + nx·(j + ny·k), and a cell has the number of its least corner. */
export class VoxelSurface {
  /** For each vertex, the nodes at the ends of its edge. */
  readonly inner: number[] = [];
  readonly outer: number[] = [];
  /** For each vertex, its share of the voxels' volume that the surface through the edges' middles leaves out. */
  readonly shortfall: number[] = [];
  readonly triangles: number[] = [];
  /** From a cell's number to those of its corners. */
  readonly offsets: number[];
  private readonly vertexOnEdge = new Map<number, number>();

  constructor(private readonly nx: number, private readonly ny: number) {
    this.offsets = CORNERS.map(([i, j, k]) => this.nodeAt(i, j, k));
  }

  nodeAt(i: number, j: number, k: number): number {
    return i + this.nx * (j + this.ny * k);
  }

  placeOf(node: number): Vec3 {
    return [node % this.nx, Math.floor(node / this.nx) % this.ny, Math.floor(node / (this.nx * this.ny))];
  }

  /** Adds the triangles of a cell with corners on both sides. Bit c of `inside` tells whether corner c is inside. */
  addCell(cell: number, inside: number): void {
    const { edges, shortfall } = CASES[inside] ??= caseOf(inside);
    for (const edge of edges) {
      const inner = cell + this.offsets[edge[0]], outer = cell + this.offsets[edge[1]];
      const key = 3 * Math.min(inner, outer) + edge[2];
      let v = this.vertexOnEdge.get(key);
      if (v === undefined) {
        this.vertexOnEdge.set(key, v = this.inner.push(inner) - 1);
        this.outer.push(outer);
        this.shortfall.push(0);
      }
      this.shortfall[v] += shortfall / edges.length;
      this.triangles.push(v);
    }
  }

  /** In the grid's coordinates, with each vertex at its share of the way from its inner node to its outer one. */
  mesh(shareOf: (v: number) => number): Mesh {
    const positions = new Float64Array(3 * this.inner.length);
    this.inner.forEach((node, v) => {
      positions.set(lerp(this.placeOf(node), this.placeOf(this.outer[v]), shareOf(v)), 3 * v);
    });
    return { positions, triangles: new Uint32Array(this.triangles) };
  }
}
