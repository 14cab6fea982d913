import { MeshoptSimplifier } from "meshoptimizer/simplifier";
import type { Checkpoint } from "../base/progress.ts";
import { breadthFirst } from "../geometry/graph.ts";
import { bettiOfShells, compactMesh, type Mesh, shells, triangleAt } from "../geometry/mesh.ts";
import { edgeGraph } from "../geometry/mesh_graph.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { degenerateTriangles } from "./degenerate.ts";
import { edgeRings, isManifoldEdge } from "./edges.ts";
import { splitPinches } from "./manifoldness.ts";
import { crossingTriangles } from "./self_intersections.ts";

const ATTEMPTS = 6;
/** The vertices that are kept round a fault. */
const KEPT = 60;

/** The vertices at which a closed mesh is no manifold, has no area, or crosses itself. */
function faultyVertices(mesh: Mesh, tolerance: number): number[] {
  const rings = edgeRings(mesh), branching = [...mesh.triangles.filter((_, h) => !isManifoldEdge(rings, h))];
  const faulty = [...degenerateTriangles(mesh, tolerance / 1000), ...crossingTriangles(mesh, buildBvh(mesh))];
  const pinches = branching.length > 0 ? [] : splitPinches({ ...mesh, triangles: mesh.triangles.slice() }, rings);
  return [...branching, ...pinches.map(([v]) => v), ...faulty.flatMap((t) => triangleAt(mesh.triangles, t))];
}

/**
 * A solid from a grid, without the vertices that it can spare to within `tolerance`. Collapses that spoil the solid are
 * undone by keeping the vertices about them. If some remain even so, every vertex is kept.
 */
export async function simplified(mesh: Mesh, tolerance: number, checkpoint: Checkpoint): Promise<Mesh> {
  await MeshoptSimplifier.ready;
  const { positions, triangles } = mesh, single = new Float32Array(positions), kept = new Uint8Array(single.length / 3);
  const graph = edgeGraph(triangles, kept.length), topology = `${bettiOfShells(shells(mesh))}`;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    await checkpoint(attempt / ATTEMPTS);
    const [fewer] = MeshoptSimplifier.simplifyWithAttributes(
      triangles,
      single,
      3,
      new Float32Array(),
      0,
      [],
      kept,
      0,
      tolerance,
      ["ErrorAbsolute"],
    );
    const coarse = { positions, triangles: fewer }, faults = faultyVertices(coarse, tolerance);
    if (faults.length === 0) {
      return `${bettiOfShells(shells(coarse))}` === topology ? compactMesh(positions, fewer) : mesh;
    }
    for (const v of faults) for (const near of breadthFirst(graph, v, KEPT)) kept[near] = 1;
  }
  return mesh;
}
