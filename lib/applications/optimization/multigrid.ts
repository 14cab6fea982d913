/** A multigrid preconditioner on the voxels that hold material. Each coarser matrix is the Galerkin product Pᵀ K P. */
import type { Matrix } from "ml-matrix";
import type { Vec3 } from "../../geometry/vector.ts";
import { CORNERS, cornerSteps, nodeAt, nodePlace, shapeFunctions, voxelPlace } from "./grid.ts";
import { Skyline } from "./skyline.ts";
import { packCell, StiffnessMatrix } from "./stiffness_matrix.ts";
import { seenFromParent } from "./voxel_element.ts";

/**
 * Coarsening ends at this many nodes, or at cells of 2^DEEPEST voxels a side. Larger cells cannot model a bar's
 * bending.
 */
const COARSEST_NODES = 1400, DEEPEST = 3;

/** The voxels that are not empty, and their densities. */
export interface Material {
  voxels: Int32Array;
  densities: Float64Array;
}

/** What one voxel adds to the matrix of a cell of 2^depth voxels a side, by its place in the cell. */
export class CellMatrices {
  private readonly known: { matrix: Matrix; packed: Float64Array }[][] = [];

  constructor(private readonly voxel: Matrix) {}

  at(depth: number, i: number, j: number, k: number): { matrix: Matrix; packed: Float64Array } {
    const mask = (1 << depth) - 1, place = ((i & mask) << 2 * depth) + ((j & mask) << depth) + (k & mask);
    this.known[depth] ??= [];
    this.known[depth][place] ??= this.make(depth, [i, j, k]);
    return this.known[depth][place];
  }

  private make(depth: number, voxel: Vec3): { matrix: Matrix; packed: Float64Array } {
    const eighth = voxel.map((x) => x >> depth - 1 & 1) as Vec3;
    const matrix = depth === 0 ? this.voxel : seenFromParent(this.at(depth - 1, ...voxel).matrix, eighth);
    return { matrix, packed: packCell((row, column) => matrix.get(row, column)) };
  }
}

function assemble(grid: Vec3, { voxels, densities }: Material, cells: CellMatrices, depth: number): StiffnessMatrix {
  const coarse = grid.map((count) => Math.ceil(count / 2 ** depth)) as Vec3;
  const lowest = voxels.map((voxel) => {
    const [i, j, k] = voxelPlace(grid, voxel);
    return nodeAt(coarse, i >> depth, j >> depth, k >> depth);
  });
  const matrix = new StiffnessMatrix(coarse, lowest);
  voxels.forEach((voxel, n) => {
    const [i, j, k] = voxelPlace(grid, voxel);
    matrix.addCell(lowest[n], cells.at(depth, i, j, k).packed, densities[n]);
  });
  return matrix;
}

/** Trilinear interpolation P from a grid to the one twice as fine, as a list of its entries. */
class Interpolation {
  private readonly fine: number[] = [];
  private readonly coarse: number[] = [];
  private readonly weights: number[] = [];

  constructor(fine: StiffnessMatrix, coarse: StiffnessMatrix) {
    const steps = cornerSteps(coarse.grid);
    const byParity = CORNERS.map(([i, j, k]) => shapeFunctions([i / 2, j / 2, k / 2]));
    fine.nodes.forEach((node, row) => {
      const [i, j, k] = nodePlace(fine.grid, node), lowest = nodeAt(coarse.grid, i >> 1, j >> 1, k >> 1);
      const weights = byParity[4 * (i & 1) + 2 * (j & 1) + (k & 1)];
      for (let c = 0; c < 8; c++) {
        if (weights[c] === 0) continue;
        this.fine.push(3 * row);
        this.coarse.push(3 * coarse.rowOf[lowest + steps[c]]);
        this.weights.push(weights[c]);
      }
    });
  }

  /** coarse = Pᵀ·fine */
  restrict(fine: Float64Array, coarse: Float64Array): void {
    this.carry(fine, this.fine, coarse.fill(0), this.coarse);
  }

  /** fine += P·coarse */
  prolong(coarse: Float64Array, fine: Float64Array): void {
    this.carry(coarse, this.coarse, fine, this.fine);
  }

  private carry(source: Float64Array, from: number[], target: Float64Array, to: number[]): void {
    const { weights } = this;
    for (let n = 0; n < weights.length; n++) {
      const i = to[n], j = from[n], weight = weights[n];
      target[i] += weight * source[j];
      target[i + 1] += weight * source[j + 1];
      target[i + 2] += weight * source[j + 2];
    }
  }
}

interface Level {
  matrix: StiffnessMatrix;
  held: readonly number[];
  rest: Float64Array;
  /** The next coarser level's interpolation, forces and displacements. */
  interpolation: Interpolation;
  f: Float64Array;
  u: Float64Array;
}

export class Multigrid {
  /** K on the voxels themselves. */
  readonly matrix: StiffnessMatrix;
  /** The entries of its vectors that supports hold at zero. */
  readonly held: number[];
  private readonly levels: Level[] = [];
  private readonly coarsest: Skyline;

  /** `supported` lists 3·node + axis. */
  constructor(grid: Vec3, material: Material, supported: readonly number[], cells: CellMatrices) {
    this.matrix = assemble(grid, material, cells, 0);
    this.held = supported.map((at) => 3 * this.matrix.rowOf[at / 3 | 0] + at % 3).filter((entry) => entry >= 0);
    let matrix = this.matrix, held = this.held;
    // A support need not lie on a coarse node. There it is a spring, as stiff as the material that it holds.
    let springs = matrix.newVector();
    for (const entry of held) springs[entry] = matrix.diagonal(entry);
    do {
      const coarse = assemble(grid, material, cells, this.levels.length + 1);
      const interpolation = new Interpolation(matrix, coarse), f = coarse.newVector();
      matrix.prepareSweeps(held);
      this.levels.push({ matrix, held, rest: matrix.newVector(), interpolation, f, u: coarse.newVector() });
      interpolation.restrict(springs, f);
      matrix = coarse;
      held = [];
      springs = f.slice();
      springs.forEach((stiffness, entry) => coarse.addSpring(entry, stiffness));
    } while (matrix.nodes.length > COARSEST_NODES && this.levels.length < DEEPEST);
    this.coarsest = new Skyline(matrix);
  }

  /** u ≈ K⁻¹ f by one V-cycle, which is symmetric and positive definite. */
  cycle(f: Float64Array, u: Float64Array, depth: number = 0): void {
    if (depth === this.levels.length) return this.coarsest.solve(f, u);
    const level = this.levels[depth], { matrix, held, rest, interpolation } = level;
    matrix.sweepForward(f, u, rest);
    for (const entry of held) rest[entry] = 0;
    interpolation.restrict(rest, level.f);
    this.cycle(level.f, level.u, depth + 1);
    interpolation.prolong(level.u, u);
    for (const entry of held) u[entry] = 0;
    matrix.sweepBack(f, u, rest);
  }
}
