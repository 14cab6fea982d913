/**
 * Takes the stair steps out of a voxel surface. Each vertex only slides along its edge of the grid, so every voxel's centre
 * stays on its side, no branch is cut, and the surface cannot cross itself.
 */
import type { Checkpoint } from "../../base/progress.ts";
import type { Graph } from "../../geometry/graph.ts";
import { areaNormals, type Mesh } from "../../geometry/mesh.ts";
import { edgeGraph } from "../../geometry/mesh_graph.ts";
import { length3, sub } from "../../geometry/vector.ts";
import type { VoxelSurface } from "../../geometry/voxel_surface.ts";
import { CLEARANCE } from "../tolerances.ts";

/** The steps of averaging in each pass. The first ones remove wide terraces, and the others what those leave. */
const PASSES = [8, 8, 4, 4, 2, 1];
/** Limits the slide along an edge that is almost tangent to the surface. */
const DAMPING = 0.1;

/** Replaces each vertex's vector by the mean of it and its neighbours', `steps` times. */
function averaged({ starts, neighbours }: Graph, vectors: ArrayLike<number>, steps: number): Float32Array {
  let from = new Float32Array(vectors), to = new Float32Array(vectors.length);
  for (let step = 0; step < steps; step++, [from, to] = [to, from]) {
    for (let v = 0, i = 0; v < starts.length - 1; v++) {
      const end = starts[v + 1], share = 1 / (end - i + 1);
      let x = from[3 * v], y = from[3 * v + 1], z = from[3 * v + 2];
      for (; i < end; i++) {
        const at = 3 * neighbours[i];
        x += from[at];
        y += from[at + 1];
        z += from[at + 2];
      }
      to[3 * v] = share * x;
      to[3 * v + 1] = share * y;
      to[3 * v + 2] = share * z;
    }
  }
  return from;
}

/** The gradient of the volume at each vertex: its normal, as long as its area. */
function vertexAreas(mesh: Mesh): Float32Array {
  const normals = areaNormals(mesh), areas = new Float32Array(mesh.positions.length), { triangles } = mesh;
  for (let h = 0; h < triangles.length; h++) {
    for (let k = 0; k < 3; k++) areas[3 * triangles[h] + k] += normals[h - h % 3 + k] / 6;
  }
  return areas;
}

/**
 * Each pass moves a vertex onto the averaged surface, and then outward until its neighbourhood has its voxels' volume
 * again. So steps go, and thin branches keep their girth. A vertex whose outer node `isOffGrid` stays.
 */
export async function smoothed(
  surface: VoxelSurface,
  isOffGrid: (node: number) => boolean,
  checkpoint: Checkpoint,
): Promise<Mesh> {
  const mesh = surface.mesh(() => 0.5), { positions } = mesh, { inner, outer } = surface, count = inner.length;
  const graph = edgeGraph(mesh.triangles, count), owed = Float64Array.from(surface.shortfall);
  // For each vertex: the coordinate that slides, and its outward sign, or 0 if it stays.
  const slots = Uint32Array.from(inner, (node, v) => {
    return 3 * v + sub(surface.placeOf(outer[v]), surface.placeOf(node)).findIndex((x) => x !== 0);
  });
  const signs = Int8Array.from(outer, (node, v) => isOffGrid(node) ? 0 : Math.sign(node - inner[v]));
  let areas = vertexAreas(mesh);
  for (const [pass, steps] of PASSES.entries()) {
    await checkpoint(pass / PASSES.length);
    const flatter = averaged(graph, positions, steps), normals = averaged(graph, areas, 1);
    const heights = new Float32Array(count), rates = new Float32Array(count), volumes = new Float32Array(3 * count);
    for (let v = 0; v < count; v++) {
      const length = length3(normals[3 * v], normals[3 * v + 1], normals[3 * v + 2]) || 1;
      for (let i = 3 * v; i < 3 * v + 3; i++) heights[v] += (positions[i] - flatter[i]) * normals[i] / length;
      // To rise by 1 along the normal, the vertex slides by 1 / cosine and sweeps a volume.
      const cosine = Math.max(0, signs[v] * normals[slots[v]] / length);
      rates[v] = signs[v] * cosine * (1 + DAMPING) / (cosine ** 2 + DAMPING);
      const swept = rates[v] * areas[slots[v]];
      volumes[3 * v] = owed[v] + swept * heights[v];
      volumes[3 * v + 1] = swept;
    }
    const means = averaged(graph, volumes, steps), slides = new Float32Array(count);
    for (let v = 0; v < count; v++) {
      const rise = means[3 * v + 1] > 0 ? means[3 * v] / means[3 * v + 1] : 0;
      const from = positions[slots[v]], wanted = rates[v] * (rise - heights[v]), low = Math.floor(from);
      positions[slots[v]] = Math.min(low + 1 - CLEARANCE, Math.max(low + CLEARANCE, from + wanted));
      slides[v] = positions[slots[v]] - from;
      owed[v] = (wanted - slides[v] / 2) * areas[slots[v]];
    }
    // What the vertex was to sweep and did not, by the trapezoid rule, is owed in the next pass.
    areas = vertexAreas(mesh);
    for (let v = 0; v < count; v++) owed[v] -= slides[v] / 2 * areas[slots[v]];
  }
  return mesh;
}
