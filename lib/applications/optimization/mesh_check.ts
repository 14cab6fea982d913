/** The compliance of the final mesh. It shows whether partly filled voxels bridged a gap or padded a joint. */
import { type Mesh, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { trianglesAlong } from "../../geometry/queries/crossings.ts";
import { areaNormal, dot, scale, sub, type Vec3 } from "../../geometry/vector.ts";
import { Elasticity } from "./elasticity.ts";
import { voxelCount } from "./grid.ts";
import type { Material } from "./multigrid.ts";
import { type Model, modelOf, MOST_SIDE, MOST_VOXELS, type ShapeProblem } from "./problem.ts";

/** Lines along z for each side of a voxel. Irrational shifts keep them off the edges of the mesh. */
const LINES = 3, SHIFTS = [0.5 + Math.SQRT2 / 1e3, 0.5 - Math.PI / 1e3];

/** The share of each unit voxel that a closed mesh fills. */
export function voxelise(mesh: Mesh, grid: Vec3): Material {
  const shares = new Float64Array(voxelCount(grid)), height = grid[2], bvh = buildBvh(mesh);
  for (let i = 0; i < LINES * grid[0]; i++) {
    for (let j = 0; j < LINES * grid[1]; j++) {
      const x = (i + SHIFTS[0]) / LINES, y = (j + SHIFTS[1]) / LINES;
      const first = (Math.floor(x) * grid[1] + Math.floor(y)) * height;
      for (const t of trianglesAlong(bvh, [x, y, -1], [x, y, height + 1])) {
        const corners = triangleCorners(mesh, t), normal = areaNormal(...corners);
        const z = dot(normal, sub(corners[0], [x, y, 0])) / normal[2], weight = Math.sign(normal[2]) / LINES ** 2;
        // A triangle that faces up adds all that lies below it, and one that faces down takes it away.
        for (let k = 0; k < z && k < height; k++) shares[first + k] += weight * Math.min(z - k, 1);
      }
    }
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
