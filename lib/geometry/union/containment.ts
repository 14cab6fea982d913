/** Finds the triangles that lie wholly inside other meshes. They are most of those that a union drops. */
import { coincidences } from "../coincident.ts";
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

const isBeside = ({ boxes }: Bvh, [a, b, c]: Corners): boolean =>
  a.some((_, k) => Math.max(a[k], b[k], c[k]) < boxes[k] || Math.min(a[k], b[k], c[k]) > boxes[3 + k]);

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
  /** The neighbours that each mesh's uncovered triangles were last tried against. */
  private readonly tried = new WeakMap<Mesh, Set<Mesh>>();
  private readonly covers = new WeakMap<Mesh, (Cover | undefined)[]>();

  /** Notes that a mesh is replaced by one that holds it, and so hides all that it did. */
  succeed(before: Mesh, after: Mesh): void {
    const { firsts } = coincidences(joinMeshes([before, after])), covers = this.covers.get(before);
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
    const present = new Set(neighbours), lost = new Map<Cover, Bvh[]>(), tried = this.tried.get(mesh);
    const lostOf = (cover: Cover): Bvh[] =>
      cover.filter((other) => !present.has(this.latest(other))).map((other) => this.treeOf(other));
    const all = neighbours.map((other) => ({ cover: [other], tree: this.treeOf(other) }));
    const untried = all.filter(({ cover }) => !tried?.has(cover[0]));
    for (let t = 0; t < covers.length; t++) {
      const cover = covers[t], gone = cover && lost.getOrInsertComputed(cover, lostOf);
      if (gone?.length === 0 || !(cover || admits(t))) continue;
      const corners = triangleCorners(mesh, t), middle = centroid(corners);
      if (gone?.every((tree) => isBeside(tree, corners))) continue;
      const others = cover?.length === 1 ? all : untried;
      const k = admits(t) ? others.findIndex(({ tree }) => contains(tree, corners, middle)) : -1;
      // That mesh is likely to hold the next triangle too.
      if (k > 0) others.unshift(...others.splice(k, 1));
      covers[t] = k < 0 ? undefined : others[0].cover;
    }
    this.tried.set(mesh, present);
    return covers;
  }
}
