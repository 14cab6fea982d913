/** Finds the triangles that lie wholly inside other meshes. They are most of those that a union drops. */
import { sameTriangles, sameVertices } from "../coincident.ts";
import { type Corners, joinMeshes, type Mesh, triangleCorners } from "../mesh.ts";
import { boxesMeet, buildBvh, type Bvh } from "../queries/bvh.ts";
import { encloses } from "../queries/bvh_queries.ts";
import { crossedTriangle } from "../queries/crossings.ts";
import { centroid, type Vec3 } from "../vector.ts";
import { Sample } from "./winding.ts";

/** Some meshes that together hide a triangle. */
export type Cover = readonly Mesh[];

function boxHolds({ boxes }: Bvh, p: Vec3): boolean {
  return p[0] >= boxes[0] && p[1] >= boxes[1] && p[2] >= boxes[2] && p[0] <= boxes[3] && p[1] <= boxes[4] &&
    p[2] <= boxes[5];
}

function contains(tree: Bvh, [a, b, c]: Corners, middle: Vec3): boolean {
  if (!boxHolds(tree, a) || !boxHolds(tree, b) || !boxHolds(tree, c)) return false;
  if (!encloses(tree, middle[0], middle[1], middle[2]) || crossedTriangle(tree, a, b, c) >= 0) return false;
  // That leaves triangles that lie on the surface, which only the exact test can tell.
  const { front, back } = new Sample([a, b, c]).windings(tree);
  return front > 0 && back > 0;
}

/** It remembers what hides each triangle, so that a union in which few meshes have changed costs little. */
export class Containment {
  /** A caller that has a mesh's tree may put it here. */
  readonly trees = new WeakMap<Mesh, Bvh>();
  private readonly successors = new WeakMap<Mesh, Mesh>();
  private readonly covers = new WeakMap<Mesh, (Cover | undefined)[]>();

  /** Notes that a mesh is replaced by one that holds it, and so hides all that it did. */
  succeed(before: Mesh, after: Mesh): void {
    const both = joinMeshes([before, after]), same = sameVertices(both.positions);
    const firsts = sameTriangles(both.triangles.map((v) => same[v]), same.length), covers = this.covers.get(before);
    this.covers.set(after, Array.from(firsts.subarray(before.triangles.length / 3), (t) => covers?.[t]));
    this.successors.set(before, after);
  }

  private latest(mesh: Mesh): Mesh {
    return this.successors.has(mesh) ? this.latest(this.successors.get(mesh)!) : mesh;
  }

  treeOf(mesh: Mesh): Bvh {
    return this.trees.getOrInsertComputed(mesh, buildBvh);
  }

  /** For each mesh, the others whose boxes meet its own. */
  neighbours(meshes: readonly Mesh[]): Mesh[][] {
    const boxes = meshes.map((mesh) => this.treeOf(mesh).boxes);
    return boxes.map((box, i) => meshes.filter((_, j) => j !== i && boxesMeet(box, boxes[j])));
  }

  /**
   * For each triangle its cover, if one is known or one mesh holds it. Only those that `admits` are tried, and no other
   * mesh may have one of them. The caller may fill in more, which are remembered.
   */
  coversOf(mesh: Mesh, neighbours: readonly Mesh[], admits: (t: number) => boolean): (Cover | undefined)[] {
    const covers = this.covers.getOrInsertComputed(mesh, () => new Array(mesh.triangles.length / 3).fill(undefined));
    const present = new Set(neighbours), stands = new Map<Cover, boolean>();
    const isPresent = (cover: Cover): boolean => cover.every((other) => present.has(this.latest(other)));
    const others = neighbours.map((other) => ({ cover: [other], tree: this.treeOf(other) }));
    for (let t = 0; t < covers.length; t++) {
      if (covers[t] && stands.getOrInsertComputed(covers[t]!, isPresent)) continue;
      covers[t] = undefined;
      if (!admits(t)) continue;
      const corners = triangleCorners(mesh, t), middle = centroid(corners);
      const k = others.findIndex(({ tree }) => contains(tree, corners, middle));
      // That mesh is likely to hold the next triangle too.
      if (k > 0) others.unshift(...others.splice(k, 1));
      if (k >= 0) covers[t] = others[0].cover;
    }
    return covers;
  }
}
