/** From primitives to voxel densities θ = H(f(∪ φₖ)), and derivatives back again. */
import type { Vec3 } from "../../geometry/vector.ts";
import type { Envelope } from "./envelopes.ts";
import { voxelCount } from "./grid.ts";
import type { Material } from "./multigrid.ts";

/**
 * In voxels. The Rvachev union of many far primitives is near zero, which would fill the box with faint material. So a
 * negative φ enters as φ / (1 − (φ/REACH)²), and not at all from this far on. The union's zero set stays as it is.
 */
export const REACH = 2;
/** A φ within this of −REACH is left out: its faded value is so large that the union would lose its digits. */
const RIM = 1e-6;
/** Fainter voxels are empty. */
const FAINTEST = 1e-9;

/** The paper's smoothed Heaviside function, with γ one voxel. */
export const heaviside = (x: number): number => x < -1 ? 0 : x > 1 ? 1 : 0.5 + 0.75 * x - 0.25 * x * x * x;
const heavisideSlope = (x: number): number => Math.max(0.75 * (1 - x * x), 0);

export const rvachevUnion = (a: number, b: number): number => a + b + Math.sqrt(a * a + b * b);
/** Its derivative by `a`. */
const rvachevSlope = (a: number, b: number): number => 1 + a / (Math.sqrt(a * a + b * b) || 1);

const faded = (phi: number): number => phi < 0 ? phi / (1 - (phi / REACH) ** 2) : phi;
const fadedSlope = (phi: number): number => phi < 0 ? (1 + (phi / REACH) ** 2) / (1 - (phi / REACH) ** 2) ** 2 : 1;

/** One primitive at the centre of one voxel within its reach. */
export interface Sample {
  /** The primitive's index. */
  owner: number;
  voxel: number;
  x: number;
  y: number;
  z: number;
  phi: number;
  /** The union of this primitive and the earlier ones. */
  union: number;
  /** The sample of an earlier primitive at the same voxel. */
  earlier: Sample | undefined;
  /** The derivative by φ of whatever is being differentiated. */
  weight: number;
}

export class DensityField implements Material {
  readonly voxels: Int32Array;
  readonly densities: Float64Array;
  /** The share of the grid that is filled. */
  readonly volume: number;
  /** The last sample of each voxel that has any. */
  readonly stacks: Sample[] = [];
  readonly samples: Sample[] = [];
  private readonly filled: Sample[];

  constructor(private readonly grid: Vec3, envelopes: readonly Envelope[]) {
    const stackOf = new Int32Array(voxelCount(grid)).fill(-1);
    envelopes.forEach((envelope, owner) => this.sample(envelope, owner, stackOf));
    this.filled = [];
    for (const at of stackOf) {
      if (at >= 0 && heaviside(this.stacks[at].union) > FAINTEST) this.filled.push(this.stacks[at]);
    }
    this.voxels = new Int32Array(this.filled.map(({ voxel }) => voxel));
    this.densities = new Float64Array(this.filled.map(({ union }) => heaviside(union)));
    this.volume = this.densities.reduce((sum, density) => sum + density, 0) / voxelCount(grid);
  }

  private sample(envelope: Envelope, owner: number, stackOf: Int32Array): void {
    const { grid, stacks } = this, margin = Math.max(...envelope.radii) + REACH;
    const [[i0, i1], [j0, j1], [k0, k1]] = grid.map((count, axis) => {
      const ends = envelope.corners.map((corner) => corner[axis]);
      return [Math.max(Math.floor(Math.min(...ends) - margin), 0), Math.min(Math.max(...ends) + margin, count)];
    });
    for (let i = i0; i < i1; i++) {
      for (let j = j0; j < j1; j++) {
        for (let k = k0; k < k1; k++) {
          const x = i + 0.5, y = j + 0.5, z = k + 0.5, phi = envelope.depth(x, y, z, REACH);
          if (!(phi > RIM - REACH)) continue;
          const voxel = (i * grid[1] + j) * grid[2] + k;
          const earlier = stackOf[voxel] < 0 ? undefined : stacks[stackOf[voxel]];
          const union = earlier ? rvachevUnion(earlier.union, faded(phi)) : faded(phi);
          if (!earlier) stackOf[voxel] = stacks.length;
          stacks[stackOf[voxel]] = { owner, voxel, x, y, z, phi, union, earlier, weight: 0 };
          this.samples.push(stacks[stackOf[voxel]]);
        }
      }
    }
  }

  /** Takes a derivative by the density of each of `voxels` back through H and the union, to the samples' weights. */
  weigh(byDensity: (n: number) => number): void {
    this.filled.forEach((last, n) => {
      let byUnion = byDensity(n) * heavisideSlope(last.union);
      for (let sample: Sample | undefined = last; sample && byUnion !== 0; sample = sample.earlier) {
        const { phi, earlier } = sample, own = faded(phi);
        sample.weight += byUnion * fadedSlope(phi) * (earlier ? rvachevSlope(own, earlier.union) : 1);
        if (earlier) byUnion *= rvachevSlope(earlier.union, own);
      }
    });
  }
}
