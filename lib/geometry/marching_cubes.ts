/** Marching cubes that visits only the cells near the surface. */
// @ts-types="@types/three/examples/jsm/objects/MarchingCubes.d.ts"
import { triTable } from "three/examples/jsm/objects/MarchingCubes.js";
import { ShapeError } from "../base/errors.ts";
import type { Checkpoint } from "../base/progress.ts";
import type { Bounds, Mesh } from "./mesh.ts";
import { length3, type Vec3 } from "./vector.ts";

/** Negative inside, changing no faster than the point moves, and clamped to ±`band` so that it can stop early. */
export type Field = (x: number, y: number, z: number, band: number) => number;

/** The table's numbering of a cell's corners, and of its edges as [lower corner, axis]. */
const CORNERS: Vec3[] = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
const EDGES = [[0, 0], [1, 1], [3, 0], [0, 1], [4, 0], [5, 1], [7, 0], [4, 1], [0, 2], [1, 2], [2, 2], [3, 2]];
const CASES = triTable as unknown as Int32Array;

/** The side, in cells, of the blocks between checkpoints. */
const BLOCK = 16;
/** Vertices keep this share of a cell from the nodes, so that no triangle is degenerate. */
const MARGIN = 1e-4;

class Contour {
  readonly positions: number[] = [];
  readonly triangles: number[] = [];
  private readonly strides: Vec3;
  private readonly cornerOffsets: number[];
  /** In cells. Both are 0 until known; most signs follow from a neighbour's value, and need no query. */
  private readonly values: Float32Array;
  private readonly signs: Int8Array;
  private readonly vertexOnEdge = new Map<number, number>();

  constructor(
    private readonly field: Field,
    private readonly origin: Vec3,
    private readonly cell: number,
    cells: Vec3,
  ) {
    const [nx, ny, nz] = cells.map((count) => count + 1);
    this.strides = [1, nx, nx * ny];
    this.cornerOffsets = CORNERS.map(([i, j, k]) => i + nx * (j + ny * k));
    this.values = new Float32Array(nx * ny * nz);
    this.signs = new Int8Array(nx * ny * nz);
  }

  private query(i: number, j: number, k: number, band: number): number {
    const { origin, cell } = this;
    return this.field(origin[0] + i * cell, origin[1] + j * cell, origin[2] + k * cell, band * cell) / cell;
  }

  private nodeAt(i: number, j: number, k: number): number {
    return i + j * this.strides[1] + k * this.strides[2];
  }

  /** Clamped to one cell, which the ends of a crossed edge never exceed. */
  private valueAt(i: number, j: number, k: number): number {
    return this.values[this.nodeAt(i, j, k)] ||= Math.fround(this.query(i, j, k, 1)) || MARGIN;
  }

  private vertexOn(i: number, j: number, k: number, axis: number): number {
    const key = 3 * this.nodeAt(i, j, k) + axis, known = this.vertexOnEdge.get(key), { origin, cell } = this;
    if (known !== undefined) return known;
    const di = +(axis === 0), dj = +(axis === 1), dk = +(axis === 2);
    const from = Math.abs(this.valueAt(i, j, k)), to = Math.abs(this.valueAt(i + di, j + dj, k + dk));
    const t = Math.min(Math.max(from / (from + to), MARGIN), 1 - MARGIN), v = this.positions.length / 3;
    this.positions.push(
      origin[0] + (i + t * di) * cell,
      origin[1] + (j + t * dj) * cell,
      origin[2] + (k + t * dk) * cell,
    );
    this.vertexOnEdge.set(key, v);
    return v;
  }

  private march(i: number, j: number, k: number): void {
    const node = this.nodeAt(i, j, k);
    let outside = 0;
    for (let c = 0; c < 8; c++) if (this.signs[node + this.cornerOffsets[c]] > 0) outside |= 1 << c;
    for (let at = 16 * outside; CASES[at] >= 0; at++) {
      const edge = EDGES[CASES[at]], corner = CORNERS[edge[0]];
      this.triangles.push(this.vertexOn(i + corner[0], j + corner[1], k + corner[2], edge[1]));
    }
  }

  /** Contours the cube of `side` cells from node i, j, k, unless its centre is too far from the surface. */
  visit(i: number, j: number, k: number, side: number): void {
    const half = side / 2, reach = Math.sqrt(3) * half + MARGIN;
    const centre = this.query(i + half, j + half, k + half, reach + MARGIN);
    if (Math.abs(centre) > reach) return;
    if (side > 2) {
      for (const c of CORNERS) this.visit(i + half * c[0], j + half * c[1], k + half * c[2], half);
      return;
    }
    this.values[this.nodeAt(i + 1, j + 1, k + 1)] = Math.fround(centre) || MARGIN;
    for (let n = 0; n < 27; n++) {
      const a = n % 3, b = (n / 3 | 0) % 3, c = n / 9 | 0, follows = Math.abs(centre) > length3(a - 1, b - 1, c - 1);
      this.signs[this.nodeAt(i + a, j + b, k + c)] ||= Math.sign(follows ? centre : this.valueAt(i + a, j + b, k + c));
    }
    for (const c of CORNERS) this.march(i + c[0], j + c[1], k + c[2]);
  }
}

/** The closed zero set of a field that is positive outside `box`, on a grid of the given cell side. */
export async function marchingCubes(field: Field, box: Bounds, cell: number, checkpoint?: Checkpoint): Promise<Mesh> {
  // Half a cell of room keeps the grid's outer nodes outside, and its planes off the flat sides of the box.
  const origin = box.min.map((x) => x - cell / 2) as Vec3;
  const cells = box.max.map((x, k) => BLOCK * Math.ceil(((x - origin[k]) / cell + 0.25) / BLOCK)) as Vec3;
  const contour = new Contour(field, origin, cell, cells);
  for (let k = 0; k < cells[2]; k += BLOCK) {
    for (let j = 0; j < cells[1]; j += BLOCK) {
      await checkpoint?.((k + BLOCK * j / cells[1]) / cells[2]);
      for (let i = 0; i < cells[0]; i += BLOCK) contour.visit(i, j, k, BLOCK);
    }
  }
  if (contour.triangles.length === 0) throw new ShapeError("the primitives are too thin to hold a node of the grid");
  return { positions: new Float64Array(contour.positions), triangles: new Uint32Array(contour.triangles) };
}
