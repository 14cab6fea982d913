/** The free triangles of primitives, and the pieces of them that show in the union. */
import { sameVertices } from "../../geometry/coincident.ts";
import {
  type Corners,
  looseTriangles,
  type Mesh,
  triangleAt,
  triangleCorners,
  type Triple,
} from "../../geometry/mesh.ts";
import { exposedPieces } from "../../geometry/union/exposed.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import type { Settled } from "../free_surface.ts";

/** A free triangle. */
export interface Wall {
  primitive: number;
  corners: Corners;
  /** The target's vertex at each corner, or −1. */
  pins: Triple;
}

/** A piece of a wall. */
export interface Piece {
  wall: Wall;
  corners: Corners;
  /** The same wherever pieces share a point. A vertex of the target has its own number. */
  names: Triple;
}

/** The walls at which a union could not be traced. */
export interface Snag {
  walls: Wall[];
}

/** Those of a primitive's free triangles that `admits`. */
export function wallsOf(
  target: Mesh,
  primitive: number,
  { mesh, carried }: Settled,
  admits: (t: number) => boolean,
): Wall[] {
  const pinOf = new Int32Array(mesh.positions.length / 3).fill(-1), walls: Wall[] = [];
  for (let h = 0; h < 3 * carried.length; h++) {
    pinOf[mesh.triangles[h]] = target.triangles[3 * carried[h / 3 | 0] + h % 3];
  }
  for (let t = carried.length; t < mesh.triangles.length / 3; t++) {
    if (!admits(t)) continue;
    const [a, b, c] = triangleAt(mesh.triangles, t);
    walls.push({ primitive, corners: triangleCorners(mesh, t), pins: [pinOf[a], pinOf[b], pinOf[c]] });
  }
  return walls;
}

/** Cuts walls by one another, and names the points that this makes. */
export class WallCutter {
  /** In triangles and crossings, so far. */
  work = 0;
  private nextName: number;

  constructor(target: Mesh) {
    this.nextName = target.positions.length / 3;
  }

  /** As `exposedPieces`. */
  cut(walls: readonly Wall[], shows: (wall: Wall, p: Vec3) => boolean): Piece[] | Snag {
    const { positions } = looseTriangles(walls.map(({ corners }) => corners));
    const triangles = sameVertices(positions);
    const owners = walls.map(({ primitive }) => primitive);
    const exposed = exposedPieces({ positions, triangles }, owners, (t, p) => shows(walls[t], p));
    this.work += exposed.work;
    if (exposed.touching.length > 0) return { walls: exposed.touching.map((t) => walls[t]) };
    const { corners, from, point } = exposed, first = this.nextName;
    const nameOf = (v: number): number => {
      const pin = v < triangles.length ? walls[v / 3 | 0].pins[v % 3] : -1;
      this.nextName = Math.max(this.nextName, first + v + 1);
      return pin < 0 ? first + v : pin;
    };
    return from.map((t, piece) => {
      const [a, b, c] = triangleAt(corners, piece);
      return { wall: walls[t], corners: [point(a), point(b), point(c)], names: [nameOf(a), nameOf(b), nameOf(c)] };
    });
  }
}
