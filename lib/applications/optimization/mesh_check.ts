/** The compliance of a mesh as a crisp solid. Grey voxels can bridge a gap or pad a joint, and this shows if they did. */
import { type Mesh, triangleCorners } from "../../geometry/mesh.ts";
import { areaNormal, scale, type Vec3 } from "../../geometry/vector.ts";
import { Elasticity } from "./elasticity.ts";
import { voxelCount } from "./grid.ts";
import type { Material } from "./multigrid.ts";
import { type Model, modelOf, MOST_SIDE, MOST_VOXELS, type ShapeProblem } from "./problem.ts";

/** Lines along z to a voxel's side. They are shifted by odd amounts, so that none meets an edge of the mesh. */
const LINES = 3, SHIFTS = [0.5 + Math.SQRT2 / 1e3, 0.5 - Math.PI / 1e3];

/** Calls `cross` where a line meets the triangle, with the line's column of voxels and the height. */
function crossLines(corners: Vec3[], grid: Vec3, cross: (column: number, z: number) => void): void {
  const area = areaNormal(corners[0], corners[1], corners[2])[2];
  const [[i0, i1], [j0, j1]] = SHIFTS.map((shift, k) => {
    const lines = corners.map((corner) => LINES * corner[k] - shift);
    return [Math.max(Math.ceil(Math.min(...lines)), 0), Math.min(Math.max(...lines), LINES * grid[k] - 1)];
  });
  for (let i = i0; i <= i1; i++) {
    for (let j = j0; j <= j1; j++) {
      const p: Vec3 = [(i + SHIFTS[0]) / LINES, (j + SHIFTS[1]) / LINES, 0];
      const weights = corners.map((_, c) => areaNormal(p, corners[(c + 1) % 3], corners[(c + 2) % 3])[2] / area);
      if (!weights.every((weight) => weight >= 0)) continue;
      const z = weights.reduce((sum, weight, c) => sum + weight * corners[c][2], 0);
      cross((i / LINES | 0) * grid[1] + (j / LINES | 0), z);
    }
  }
}

/** The share of each unit voxel that a closed mesh fills. */
export function voxelise(mesh: Mesh, grid: Vec3): Material {
  const shares = new Float64Array(voxelCount(grid)), height = grid[2];
  for (let t = 0; t < mesh.triangles.length / 3; t++) {
    // A triangle that faces up adds all that lies below it, and one that faces down takes it away.
    const corners = triangleCorners(mesh, t), weight = Math.sign(areaNormal(...corners)[2]) / LINES ** 2;
    if (weight === 0) continue;
    crossLines(corners, grid, (column, z) => {
      for (let k = 0; k < z && k < height; k++) shares[column * height + k] += weight * Math.min(z - k, 1);
    });
  }
  const voxels = Int32Array.from(shares.keys().filter((voxel) => shares[voxel] > 1e-9));
  return { voxels, densities: Float64Array.from(voxels, (voxel) => shares[voxel]) };
}

/** The same problem with voxels half as wide, unless there would be too many. */
function finerModel(problem: ShapeProblem): Model {
  const { voxelSize = 1 } = problem, grid = scale(problem.grid, 2);
  const fits = voxelCount(grid) <= MOST_VOXELS && Math.max(...grid) <= MOST_SIDE;
  return modelOf(fits ? { ...problem, grid, voxelSize: voxelSize / 2 } : problem);
}

/** Both are in the problem's units. It is infinite if the solid does not carry the loads. */
export function meshCompliance(mesh: Mesh, problem: ShapeProblem): number {
  const model = finerModel(problem), { origin, length, compliance } = model.units;
  const positions = mesh.positions.map((x, i) => (x - origin[i % 3]) / length);
  return compliance *
    (new Elasticity(model).solve(voxelise({ ...mesh, positions }, model.grid))?.compliance ?? Infinity);
}
