/** Finds the triangles that lie wholly inside one other mesh. They are most of those that a union drops. */
import { type Mesh, triangleCorners } from "../mesh.ts";
import { boxesMeet, buildBvh, type Bvh } from "../queries/bvh.ts";
import { encloses } from "../queries/bvh_queries.ts";
import { crossedTriangle } from "../queries/crossings.ts";
import type { Vec3 } from "../vector.ts";
import { Sample } from "./winding.ts";

/** Off the centroid, which a symmetric shape can put on another triangle's side. */
export function innerPoint(a: Vec3, b: Vec3, c: Vec3): Vec3 {
  const at = (k: number): number => a[k] + 0.3137 * (b[k] - a[k]) + 0.3571 * (c[k] - a[k]);
  return [at(0), at(1), at(2)];
}

function boxHolds({ boxes }: Bvh, [x, y, z]: Vec3): boolean {
  return x >= boxes[0] && y >= boxes[1] && z >= boxes[2] && x <= boxes[3] && y <= boxes[4] && z <= boxes[5];
}

/** What is known of one mesh. */
interface Findings {
  /** The mesh that buries each triangle, if one does. */
  coverers: (Mesh | undefined)[];
  /** The meshes that its other triangles were tried against. */
  tried: WeakSet<Mesh>;
}

/** It remembers its findings, so that a union in which few meshes have changed costs little. */
export class Burial {
  private readonly trees = new WeakMap<Mesh, Bvh>();
  private readonly successors = new WeakMap<Mesh, Mesh>();
  private readonly findings = new WeakMap<Mesh, Findings>();

  /** Notes that a mesh has been replaced by one that holds it, and so buries all that it did. */
  succeed(before: Mesh, after: Mesh): void {
    if (before !== after) this.successors.set(before, after);
  }

  private latest(mesh: Mesh | undefined): Mesh | undefined {
    return mesh && this.successors.has(mesh) ? this.latest(this.successors.get(mesh)) : mesh;
  }

  /** Saves building a tree that is at hand. */
  keep(mesh: Mesh, tree: Bvh): void {
    this.trees.set(mesh, tree);
  }

  treeOf(mesh: Mesh): Bvh {
    if (!this.trees.has(mesh)) this.trees.set(mesh, buildBvh(mesh));
    return this.trees.get(mesh)!;
  }

  /** For each mesh, the others whose boxes meet its own. */
  neighbours(meshes: readonly Mesh[]): Mesh[][] {
    const boxes = new Float64Array(6 * meshes.length), lists = meshes.map((): Mesh[] => []);
    meshes.forEach((mesh, i) => boxes.set(this.treeOf(mesh).boxes.subarray(0, 6), 6 * i));
    for (let i = 0; i < meshes.length; i++) {
      for (let j = 0; j < i; j++) {
        if (!boxesMeet(boxes, boxes, 6 * i, 6 * j)) continue;
        lists[i].push(meshes[j]);
        lists[j].push(meshes[i]);
      }
    }
    return lists;
  }

  holds(mesh: Mesh, p: Vec3): boolean {
    const tree = this.treeOf(mesh);
    return boxHolds(tree, p) && encloses(tree, p[0], p[1], p[2]);
  }

  /** Whether each triangle is buried. Only those that `admits` are tried, and no other mesh may have one of them. */
  buried(mesh: Mesh, neighbours: readonly Mesh[], admits: (t: number) => boolean): boolean[] {
    const before = this.findings.get(mesh), present = new Set(neighbours);
    const withTrees = (list: readonly Mesh[]): [Mesh, Bvh][] => list.map((other) => [other, this.treeOf(other)]);
    const all = withTrees(neighbours), untried = withTrees(neighbours.filter((other) => !before?.tried.has(other)));
    const coverers = Array.from({ length: mesh.triangles.length / 3 }, (_, t) => {
      const known = this.latest(before?.coverers[t]);
      if (!admits(t)) return undefined;
      if (known && present.has(known)) return known;
      const others = known ? all : untried;
      return others.length > 0 ? covererAmong(others, triangleCorners(mesh, t)) : undefined;
    });
    this.findings.set(mesh, { coverers, tried: new WeakSet(neighbours) });
    return coverers.map(Boolean);
  }
}

/** Moves the mesh that it finds to the front, since that one is likely to bury the next triangle too. */
function covererAmong(others: [Mesh, Bvh][], [a, b, c]: [Vec3, Vec3, Vec3]): Mesh | undefined {
  const [x, y, z] = innerPoint(a, b, c);
  const k = others.findIndex(([, tree]) => {
    if (!boxHolds(tree, a) || !boxHolds(tree, b) || !boxHolds(tree, c)) return false;
    if (!encloses(tree, x, y, z) || crossedTriangle(tree, a, b, c) >= 0) return false;
    // That leaves triangles that lie on the surface, which only the exact test can tell.
    const { front, back } = new Sample([a, b, c]).windings(tree);
    return front > 0 && back > 0;
  });
  if (k > 0) others.unshift(...others.splice(k, 1));
  return k < 0 ? undefined : others[0][0];
}
