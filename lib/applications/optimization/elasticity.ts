/** Static equilibrium K(θ) u = f on unit voxels, with K = Σ θᵢ K₀ and empty voxels left out. */
import type { Vec3 } from "../../geometry/vector.ts";
import { conjugateGradients, type LinearSystem } from "../../numerics/conjugate_gradients.ts";
import { inner } from "../../numerics/vectors.ts";
import { cornerSteps, nodeAt, nodeCount, voxelPlace } from "./grid.ts";
import { CellMatrices, type Material, Multigrid } from "./multigrid.ts";
import { dotRun } from "./skyline.ts";
import { voxelStiffness } from "./voxel_element.ts";

/** Supports and loads are keyed by 3·node + axis. */
export interface LoadCase {
  grid: Vec3;
  poisson: number;
  supported: readonly number[];
  forces: ReadonlyMap<number, number>;
}

interface Equilibrium {
  /** ½ uᵀ K u */
  compliance: number;
  /** Its derivative by the density of each voxel of the material: −½ uᵀ K₀ u. */
  sensitivities: Float64Array;
  /** Of conjugate gradients. */
  iterations: number;
}

/** A solve takes some tens of iterations. One that takes this many has a loose part, and no equilibrium. */
const MOST_ITERATIONS = 1000;
/** A displacement whose uᵀKu is below this share of uᵀ diag(K) u is a rigid motion. */
const RIGID = 1e-13;

/** Improves u in place until the compliance is known to about `accuracy` of itself. Gives nothing if it is infinite. */
function equilibrate(
  multigrid: Multigrid,
  f: Float64Array,
  u: Float64Array,
  accuracy: number,
): Omit<Equilibrium, "sensitivities"> | undefined {
  const { matrix, held } = multigrid, residual = matrix.newVector();
  const multiply = (v: Float64Array, out: Float64Array): void => {
    matrix.multiply(v, out);
    for (const entry of held) out[entry] = 0;
  };
  multiply(u, residual);
  for (let i = 0; i < u.length; i++) residual[i] = f[i] - residual[i];
  for (const entry of held) residual[entry] = 0;
  // f·u − ½ uᵀKu rises to the compliance, with an error that is quadratic in that of u.
  const atStart = (inner(f, u) + inner(residual, u)) / 2;
  if (atStart < 0) return equilibrate(multigrid, f, u.fill(0), accuracy); // Zero is the better start.
  const system: LinearSystem = { multiply, precondition: (r, out) => multigrid.cycle(r, out) };
  let iterations = 0;
  for (const { size, fall } of conjugateGradients(system, u, residual)) {
    if (++iterations > MOST_ITERATIONS) break;
    const compliance = atStart + fall;
    if (size > accuracy * compliance) continue;
    const rigid = compliance < RIGID * u.reduce((sum, x, i) => sum + matrix.diagonal(i) * x * x, 0);
    return rigid || Number.isNaN(size) ? undefined : { compliance, iterations };
  }
  return undefined;
}

export class Elasticity {
  /** x, y, z at each node of the grid, from the last solve. The next one starts there. */
  readonly displacements: Float64Array;
  private readonly voxelMatrix: Float64Array;
  private readonly cells: CellMatrices;

  constructor(private readonly loadCase: LoadCase, private readonly accuracy: number = 1e-6) {
    const stiffness = voxelStiffness(loadCase.poisson);
    this.displacements = new Float64Array(3 * nodeCount(loadCase.grid));
    this.voxelMatrix = Float64Array.from(stiffness.to1DArray());
    this.cells = new CellMatrices(stiffness);
  }

  /** Gives nothing if the material does not carry the loads to the supports. */
  solve(material: Material): Equilibrium | undefined {
    const { grid, supported, forces } = this.loadCase, multigrid = new Multigrid(grid, material, supported, this.cells);
    const { matrix } = multigrid, f = matrix.newVector();
    for (const [at, force] of forces) {
      const row = matrix.rowOf[at / 3 | 0];
      if (row < 0) return undefined;
      f[3 * row + at % 3] = force;
    }
    const onGrid = (entry: number): number => 3 * matrix.nodes[entry / 3 | 0] + entry % 3;
    const u = f.map((_, entry) => this.displacements[onGrid(entry)]);
    const solution = equilibrate(multigrid, f, u, this.accuracy);
    if (!solution) return undefined;
    u.forEach((x, entry) => this.displacements[onGrid(entry)] = x);
    return { ...solution, sensitivities: this.sensitivities(material.voxels) };
  }

  private sensitivities(voxels: Int32Array): Float64Array {
    const { loadCase: { grid }, displacements, voxelMatrix } = this;
    const steps = cornerSteps(grid), u = new Float64Array(24);
    return Float64Array.from(voxels, (voxel) => {
      const lowest = nodeAt(grid, ...voxelPlace(grid, voxel));
      let energy = 0;
      for (let i = 0; i < 24; i++) {
        u[i] = displacements[3 * (lowest + steps[i / 3 | 0]) + i % 3];
        energy += u[i] * (dotRun(voxelMatrix, 24 * i, u, 0, i) + voxelMatrix[25 * i] * u[i] / 2);
      }
      return -energy;
    });
  }
}
