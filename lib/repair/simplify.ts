import { MeshoptSimplifier, type SimplifierFlags } from "meshoptimizer/simplifier";
import type { Checkpoint } from "../base/progress.ts";
import { breadthFirst } from "../geometry/graph.ts";
import { bettiOfShells, compactMesh, type Mesh, shells, triangleAt } from "../geometry/mesh.ts";
import { edgeGraph } from "../geometry/mesh_graph.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { spatialOrder } from "../geometry/spatial_order.ts";
import { degenerateTriangles } from "./degenerate.ts";
import { edgeRings, isManifoldEdge } from "./edges.ts";
import { splitPinches } from "./manifoldness.ts";
import { crossingTriangles } from "./self_intersections.ts";
import { MOST_ROUNDS } from "./tolerances.ts";

/** How many vertices round a fault are locked. */
const KEPT = 60;
/** How many vertices are simplified together. */
const PATCH = 2048;

/** The vertices at which a closed mesh is no manifold, has no area, or crosses itself. */
function faultyVertices(mesh: Mesh, tolerance: number): number[] {
  const rings = edgeRings(mesh), branching = [...mesh.triangles.filter((_, h) => !isManifoldEdge(rings, h))];
  const faulty = [...degenerateTriangles(mesh, tolerance / 1000), ...crossingTriangles(mesh, buildBvh(mesh))];
  const pinches = branching.length > 0 ? [] : splitPinches({ ...mesh, triangles: mesh.triangles.slice() }, rings);
  return [...branching, ...pinches.map(([v]) => v), ...faulty.flatMap((t) => triangleAt(mesh.triangles, t))];
}

/** The corners of the triangles, in compact patches. */
function patchesOf({ positions, triangles }: Mesh): Uint32Array[] {
  const patchOf = new Uint32Array(positions.length / 3), patches: number[][] = [];
  spatialOrder(positions).forEach((v, rank) => patchOf[v] = rank / PATCH);
  for (let h = 0; h < triangles.length; h += 3) {
    (patches[patchOf[triangles[h]]] ??= []).push(triangles[h], triangles[h + 1], triangles[h + 2]);
  }
  return Object.values(patches).map((corners) => new Uint32Array(corners));
}

/** The corners of fewer triangles with the same border, and with every vertex that is `kept`. */
function collapsed(positions: Float64Array, patch: Uint32Array, kept: Uint8Array, tolerance: number): Uint32Array {
  const vertices = [...new Set(patch)], local = new Map(vertices.map((v, i) => [v, i]));
  const points = new Float32Array(3 * vertices.length).map((_, i) => positions[3 * vertices[i / 3 | 0] + i % 3]);
  const corners = patch.map((v) => local.get(v)!);
  const locks = Uint8Array.from(vertices, (v) => kept[v]);
  const none = new Float32Array();
  const flags: SimplifierFlags[] = ["ErrorAbsolute", "LockBorder"];
  const [fewer] = MeshoptSimplifier.simplifyWithAttributes(corners, points, 3, none, 0, [], locks, 0, tolerance, flags);
  return fewer.map((i) => vertices[i]);
}

/**
 * A solid from a grid, without the vertices that it can spare to within `tolerance`. A patch whose collapses spoil the
 * solid is done again, keeping the vertices about the fault. If faults remain even so, every vertex is kept.
 */
export async function simplified(mesh: Mesh, tolerance: number, checkpoint: Checkpoint): Promise<Mesh> {
  await MeshoptSimplifier.ready;
  const { positions } = mesh;
  const kept = new Uint8Array(positions.length / 3);
  const graph = edgeGraph(mesh.triangles, kept.length);
  const patches = patchesOf(mesh), results: Uint32Array[] = [], isNearFault = new Uint8Array(kept.length).fill(1);
  for (let attempt = 0; attempt < MOST_ROUNDS; attempt++) {
    for (const [i, patch] of patches.entries()) {
      await checkpoint((attempt + i / patches.length) / MOST_ROUNDS);
      if (patch.some((v) => isNearFault[v])) results[i] = collapsed(positions, patch, kept, tolerance);
    }
    const triangles = new Uint32Array(results.flatMap((corners) => [...corners]));
    const faults = faultyVertices({ positions, triangles }, tolerance);
    if (faults.length === 0) {
      const coarse = compactMesh(positions, triangles);
      return `${bettiOfShells(shells(coarse))}` === `${bettiOfShells(shells(mesh))}` ? coarse : mesh;
    }
    isNearFault.fill(0);
    for (const v of faults) for (const near of breadthFirst(graph, v, KEPT)) kept[near] = isNearFault[near] = 1;
  }
  return mesh;
}
