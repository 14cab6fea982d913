/** Finds the triangles that lie wholly inside other meshes. They are most of those that a union drops. */
import { withRoom } from "../../base/lists.ts";
import { type Mesh, portion, triangleCorners } from "../mesh.ts";
import { hasArea } from "../predicates.ts";
import { buildBvh, type Bvh } from "../queries/bvh.ts";
import { encloses } from "../queries/bvh_queries.ts";
import { crossedTriangle } from "../queries/crossings.ts";
import { centroid } from "../vector.ts";
import { Arrangement, trianglesNear } from "./arrangement.ts";
import { MOST_POINTS, Points, withoutUnderflow } from "./points.ts";
import { Sample } from "./winding.ts";

/** A mesh of a union, with the numbers that its vertices and triangles have there. */
export interface Operand {
  mesh: Mesh;
  tree: Bvh;
  vertices: Uint32Array;
  triangles: Uint32Array;
  /** From 1 up. */
  number: number;
}

/** Values of `covers` for a triangle that no mesh holds, and for one with no area. It is 0 until tested. */
const EXPOSED = -1, FLAT = -2;
/** Where a vertex lies in another mesh. Only the last is decided exactly. */
const UNKNOWN = 0, OUTSIDE = 1, INSIDE = 2, SURELY_INSIDE = 3;

function boxHolds(box: Float64Array, xyz: Float64Array, at: number): boolean {
  for (let i = at; i < at + 9; i += 3) {
    const x = xyz[i], y = xyz[i + 1], z = xyz[i + 2];
    if (x < box[0] || y < box[1] || z < box[2] || x > box[3] || y > box[4] || z > box[5]) return false;
  }
  return true;
}

/** Remembers what hides and what cuts each triangle, so a union in which few meshes have changed costs little. */
export class Containment {
  /** A caller that has a mesh's tree may put it here. */
  readonly trees = new WeakMap<Mesh, Bvh>();
  arrangement!: Arrangement;
  private readonly operands = new WeakMap<Mesh, Operand>();
  private count = 0;
  /** For each mesh that has yet to take part, the last one that it has grown from. */
  private readonly origins = new WeakMap<Mesh, Operand | undefined>();
  /** For each triangle the number of a mesh that holds it. */
  private covers: Int32Array = new Int32Array();
  /** By its number, each mesh of the union; or what it has grown into, with the triangles that it has gained. */
  private holders: ({ number: number; gained?: Bvh } | undefined)[] = [];
  /** How many of the meshes have each vertex. */
  private uses = new Uint32Array();

  /** Notes that a mesh is replaced by one that holds it, but for the rounding of its new triangles. */
  succeed(before: Mesh, after: Mesh): void {
    this.origins.set(after, this.operands.get(before) ?? this.origins.get(before));
  }

  /** Starts a union of these meshes. */
  operandsOf(meshes: readonly Mesh[]): Operand[] {
    const { points } = this.arrangement ??= new Arrangement(new Points(meshes, MOST_POINTS), true);
    const operands = meshes.map((given) =>
      this.operands.getOrInsertComputed(given, () => {
        const mesh = withoutUnderflow(given);
        return { mesh, tree: this.trees.get(mesh) ?? buildBvh(mesh), ...points.add(mesh), number: ++this.count };
      })
    );
    this.covers = withRoom(this.covers, points.planeCount);
    this.holders = Array(this.count + 1).fill(undefined);
    operands.forEach(({ mesh, triangles, number }, i) => {
      const origin = this.origins.get(meshes[i]);
      this.holders[number] = { number };
      if (!origin) return;
      const old = new Set(origin.triangles), gained = [...triangles.keys()].filter((k) => !old.has(triangles[k]));
      this.holders[origin.number] ??= { number, gained: buildBvh(portion(mesh, gained)) };
      this.origins.delete(meshes[i]);
    });
    const uses = this.uses = new Uint32Array(points.count);
    for (const { vertices } of operands) for (let v = 0; v < vertices.length; v++) uses[vertices[v]]++;
    return operands;
  }

  /** Whether a triangle has area, and no mesh was found to hold it. */
  isExposed(t: number): boolean {
    return this.covers[t] === EXPOSED;
  }

  /**
   * Seeks a neighbour that holds each triangle from `first` on that is new, or has lost its cover. One that was exposed
   * is not tried again, since the cuts will tell what is left of it.
   */
  cover(own: Operand, first: number, neighbours: readonly Operand[]): void {
    const { covers, holders } = this, { order, corners } = own.tree;
    const others: (Operand & { states?: Uint8Array })[] = neighbours.map((other) => ({ ...other, states: undefined }));
    for (let slot = 0; slot < order.length; slot++) {
      const t = own.triangles[order[slot]];
      if (order[slot] < first || covers[t] < 0) continue;
      const holder = holders[covers[t]];
      if (
        holder && !(holder.gained && trianglesNear(holder.gained, triangleCorners(own.mesh, order[slot])).length > 0)
      ) {
        covers[t] = holder.number;
        continue;
      }
      let k = 0;
      for (; k < others.length; k++) {
        const other = others[k];
        if (!boxHolds(other.tree.boxes, corners, 9 * slot)) continue;
        if (this.holds(other.tree, own, order[slot], other.states ??= new Uint8Array(own.vertices.length))) break;
      }
      if (k === others.length) covers[t] = hasArea(...triangleCorners(own.mesh, order[slot])) ? EXPOSED : FLAT;
      else {
        const other = others[k];
        covers[t] = other.number;
        // That mesh is likely to hold the next triangle too.
        for (; k > 0; k--) others[k] = others[k - 1];
        others[0] = other;
      }
    }
  }

  /** `states` tells where each vertex of the mesh is. One that another mesh has too may be on the surface. */
  private holds(tree: Bvh, { mesh, vertices }: Operand, t: number, states: Uint8Array): boolean {
    const { positions: p, triangles } = mesh;
    let best = UNKNOWN;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (states[triangles[h]] === OUTSIDE) return false;
      best = Math.max(best, states[triangles[h]]);
    }
    for (let h = 3 * t; h < 3 * t + 3 && best < SURELY_INSIDE; h++) {
      const v = triangles[h];
      if (states[v] !== UNKNOWN || this.uses[vertices[v]] > 1) continue;
      best = states[v] = encloses(tree, p[3 * v], p[3 * v + 1], p[3 * v + 2]) ? INSIDE : OUTSIDE;
      if (best === OUTSIDE) return false;
    }
    const corners = triangleCorners(mesh, t);
    if (best === UNKNOWN && !encloses(tree, ...centroid(corners))) return false;
    if (!hasArea(...corners) || crossedTriangle(tree, ...corners) >= 0) return false;
    // A triangle that crosses nothing is wholly inside, on or outside the surface, but for corners that they share.
    if (best < SURELY_INSIDE) {
      const { front, back } = new Sample(corners).windings(tree);
      if (front <= 0 || back <= 0) return false;
    }
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (this.uses[vertices[triangles[h]]] === 1) states[triangles[h]] = SURELY_INSIDE;
    }
    return true;
  }
}
