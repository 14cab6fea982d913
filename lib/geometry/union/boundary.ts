/**
 * The exact boundary of a union of closed meshes. Triangles are cut wherever they meet, and a piece is kept if it has
 * solid just behind it and none just in front. One rule breaks all ties: each triangle is taken to lie infinitesimally
 * in front of its place, and an earlier one further than a later. So faces that touch are joined, and of faces that
 * coincide the earliest is kept. No point is moved, and so no void or handle is made that the solid does not have.
 */
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import { counting, joinMeshes, type Mesh } from "../mesh.ts";
import { hasArea } from "../predicates.ts";
import { boxesMeet, buildBvh } from "../queries/bvh.ts";
import { Arrangement } from "./arrangement.ts";
import { Containment } from "./containment.ts";
import { MOST_POINTS, Points, withoutUnderflow } from "./points.ts";
import { type Boundary, keptOf, stitched, type Test, withoutDoubleEdges } from "./sheets.ts";

async function boundaryOf(
  arrangement: Arrangement,
  triangles: Uint32Array,
  groups: Int32Array,
  isOnBoundary: Test,
  checkpoint: Checkpoint,
): Promise<Boundary | undefined> {
  const pieces = await arrangement.piecesOf(triangles, groups, during(checkpoint, 0, 0.8));
  await checkpoint(0.8);
  const kept = keptOf(arrangement.points, pieces, isOnBoundary);
  await checkpoint(0.9);
  return stitched(arrangement.points, kept);
}

/**
 * The boundary of all that a closed surface winds round at least once. The surface may meet itself in
 * any way. Its own vertices come through bit for bit, and new ones are rounded.
 */
export async function solidBoundary(
  given: Mesh,
  checkpoint: Checkpoint,
  mostPoints: number = MOST_POINTS,
): Promise<Boundary> {
  const mesh = withoutUnderflow(given), tree = buildBvh(mesh), points = new Points([mesh], mostPoints);
  // Each triangle is a group of its own, named by its first place in the mesh.
  const { triangles } = points.add(mesh), firsts = new Int32Array(points.planeCount);
  for (let k = triangles.length - 1; k >= 0; k--) firsts[triangles[k]] = k;
  const proper = counting(firsts.length).filter((t) => hasArea(...points.corners(t)));
  const isOnBoundary: Test = (t, sample) => {
    const { front, back, first } = sample.windings(tree);
    return front <= 0 && back > 0 && first === firsts[t];
  };
  const boundary = await boundaryOf(new Arrangement(points, false), proper, firsts, isOnBoundary, checkpoint);
  if (!boundary) throw new ShapeError("a surface is not closed, so the union cannot be taken");
  return { ...boundary, parents: boundary.parents.map((t) => firsts[t]) };
}

export interface Union extends Mesh {
  /** The mesh that each triangle is a piece of. */
  owners: Uint32Array;
}

/**
 * The `solidBoundary` of several meshes, as a manifold. It is much quicker: shared triangles count once, and those
 * within another mesh are dropped before any is cut. A `containment` that is passed again spares the work on triangles
 * that nothing new has met, and `uncrossed` tells how many of each mesh's first triangles have area and cross no other.
 */
export async function unionBoundary(
  meshes: readonly Mesh[],
  checkpoint: Checkpoint,
  containment: Containment = new Containment(),
  uncrossed: readonly number[] = meshes.map(() => 0),
): Promise<Union> {
  const operands = containment.operandsOf(meshes), { arrangement } = containment, { planeCount } = arrangement.points;
  const boxes = operands.map(({ tree }) => tree.boxes);
  const neighbours = boxes.map((box, i) => operands.filter((_, j) => j !== i && boxesMeet(box, boxes[j])));
  const owners = new Int32Array(planeCount).fill(-1), groups = owners.slice(), wanted = new Uint32Array(planeCount);
  let count = 0;
  const choose = (triangles: Uint32Array, i: number): void => {
    for (let k = 0; k < triangles.length; k++) {
      const t = triangles[k];
      if (owners[t] >= 0 || (k >= uncrossed[i] && !containment.isExposed(t))) continue;
      owners[t] = i;
      if (k >= uncrossed[i]) groups[t] = i;
      wanted[count++] = t;
    }
  };
  for (const [i, operand] of operands.entries()) {
    await checkpoint(0.3 * i / meshes.length);
    containment.cover(operand, uncrossed[i], neighbours[i]);
    choose(operand.triangles, i);
  }
  const isOnBoundary: Test = (t, sample) =>
    [...neighbours[owners[t]], operands[owners[t]]].every(({ tree, triangles }) => {
      const { front, first } = sample.windings(tree);
      return front <= 0 && (first === Infinity || triangles[first] >= t);
    });
  const quick = await boundaryOf(
    arrangement,
    wanted.subarray(0, count),
    groups,
    isOnBoundary,
    during(checkpoint, 0.3, 1),
  );
  // The shortcuts hold for meshes that do not meet themselves. Pieces that fail to close show that one does.
  const { positions, triangles, parents } = withoutDoubleEdges(
    quick ?? await solidBoundary(joinMeshes(meshes), during(checkpoint, 1, 1)),
  );
  const ownerOf = quick ? owners : operands.flatMap(({ triangles }, i) => Array(triangles.length).fill(i));
  for (let k = 0; k < parents.length; k++) parents[k] = ownerOf[parents[k]];
  return { positions, triangles, owners: parents };
}
