/**
 * What the primitives leave of the solid. A pocket's lid is target triangles that nothing carries, and its floor is
 * pieces of walls. A void is a pocket with no lid.
 */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { isFlat, type Mesh, nextHalfedge, previousHalfedge, triangleAt } from "../../geometry/mesh.ts";
import type { Solid } from "../../geometry/solid.ts";
import { stitched, wedgeTwins } from "../../geometry/union/stitch.ts";
import { areaNormal, dot, norm, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import type { Piece, Snag } from "./walls.ts";

export interface Pocket {
  lid: number[];
  floor: Piece[];
  /** How many more shells and handles the union has here than the target. */
  shells: number;
  handles: number;
  /** False if its floor is a piece of the union that is joined to nothing. Then it has no inside of its own. */
  isBounded: boolean;
}

/** Triangles on named points, with the points numbered from 0. */
class Patchwork {
  readonly corners: number[] = [];
  readonly points: Vec3[] = [];
  readonly names: number[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(private readonly target: Mesh) {}

  number(name: number, point?: Vec3): number {
    let v = this.numbers.get(name);
    if (v === undefined) {
      v = this.points.push(point ?? pointAt(this.target.positions, name)) - 1;
      this.names.push(name);
      this.numbers.set(name, v);
    }
    return v;
  }

  addPiece({ names, corners }: Piece): void {
    for (let k = 0; k < 3; k++) this.corners.push(this.number(names[k], corners[k]));
  }

  addTriangle(t: number): void {
    for (const v of triangleAt(this.target.triangles, t)) this.corners.push(this.number(v));
  }
}

/** The target, with the triangles marked that some primitive carries. */
export class CarriedTarget {
  /** `leaving` has a half-edge that leaves each vertex. */
  private constructor(
    readonly solid: Solid,
    private readonly carriers: Uint16Array,
    private readonly leaving: Int32Array,
  ) {}

  static of(solid: Solid, carried: readonly Uint32Array[]): CarriedTarget {
    const { positions, triangles } = solid.mesh;
    const carriers = new Uint16Array(triangles.length / 3), leaving = new Int32Array(positions.length / 3);
    for (const list of carried) for (const t of list) carriers[t]++;
    for (let h = 0; h < triangles.length; h++) leaving[triangles[h]] = h;
    return new CarriedTarget(solid, carriers, leaving);
  }

  /**
   * Stops counting the pieces of carried surface that `isBuried`, as where a surface passes through itself. No primitive
   * crosses the target, so one triangle tells for its whole piece.
   */
  dropBuried(isBuried: (t: number) => boolean): void {
    const { carriers, solid: { twins } } = this, pieces = new DisjointSets(carriers.length);
    for (let h = 0; h < twins.length; h++) {
      if (h < twins[h] && carriers[h / 3 | 0] && carriers[twins[h] / 3 | 0]) pieces.union(h / 3 | 0, twins[h] / 3 | 0);
    }
    // A piece's first triangle is its root.
    for (let t = 0; t < carriers.length; t++) {
      const root = pieces.find(t);
      if (carriers[t] && (root === t ? isBuried(t) : !carriers[root])) carriers[t] = 0;
    }
  }

  /** The same, with one carrier fewer of some triangles. */
  without(dropped: readonly number[]): CarriedTarget {
    if (dropped.length === 0) return this;
    const carriers = this.carriers.slice();
    for (const t of dropped) carriers[t] = Math.max(0, carriers[t] - 1);
    return new CarriedTarget(this.solid, carriers, this.leaving);
  }

  carries(t: number): boolean {
    return this.carriers[t] > 0;
  }

  get uncarried(): number[] {
    const found: number[] = [];
    this.carriers.forEach((count, t) => count || found.push(t));
    return found;
  }

  /** The carried triangles round some named points. */
  private collar(names: readonly number[]): Set<number> {
    const { leaving, solid: { twins } } = this, collar = new Set<number>();
    for (const name of names) {
      if (name >= leaving.length) continue;
      let h = leaving[name];
      do {
        if (this.carries(h / 3 | 0)) collar.add(h / 3 | 0);
        h = twins[previousHalfedge(h)];
      } while (h !== leaving[name]);
    }
    return collar;
  }

  /** Sorts lids and floors into pockets, which share no point. The floors must close the surface. */
  pockets(lids: readonly number[], floors: readonly Piece[]): Pocket[] | Snag {
    const { mesh, twins: targetTwins, size } = this.solid,
      work = new Patchwork(mesh),
      { corners, points, names } = work;
    for (const piece of floors) work.addPiece(piece);
    const lidCorners = lids.flatMap((t) => triangleAt(mesh.triangles, t).map((v) => work.number(v)));
    const touched = points.length, groups = new DisjointSets(touched);
    for (const list of [corners, lidCorners]) list.forEach((v, h) => groups.union(v, list[h - h % 3]));
    for (const t of this.collar(names.slice())) work.addTriangle(t);

    const pockets = new Map<number, Pocket>();
    const pocketAt = (v: number): Pocket => {
      const group = groups.find(v);
      if (!pockets.has(group)) pockets.set(group, { lid: [], floor: [], shells: 0, handles: 0, isBounded: true });
      return pockets.get(group)!;
    };
    // A surface has shells − (V − F/2)/2 handles, so each vertex counts −1/2 and each face 1/4.
    lids.forEach((t, k) => {
      pocketAt(lidCorners[3 * k]).lid.push(t);
      pocketAt(lidCorners[3 * k]).handles -= 1 / 4;
    });
    floors.forEach((piece, k) => pocketAt(corners[3 * k]).floor.push(piece));
    for (let v = 0; v < touched; v++) if (names[v] < this.leaving.length) pocketAt(v).handles += 1 / 2;

    // All the collar is one sheet, with the number after the last piece's.
    const twins = wedgeTwins(corners, (v) => points[v]), sheets = new DisjointSets(floors.length + 1);
    const isLoose = (h: number): boolean => twins[h] < 0 && Math.min(corners[h], corners[nextHalfedge(h)]) < touched;
    const loose = new Set(corners.filter((_, h) => isLoose(h)));
    if (loose.size > 0) {
      return {
        walls: floors.filter((_, k) => triangleAt(corners, k).some((v) => loose.has(v))).map(({ wall }) => wall),
      };
    }
    for (let h = 0; h < 3 * floors.length; h++) {
      sheets.union(h / 3 | 0, Math.min(floors.length, Math.max(h, twins[h]) / 3 | 0));
    }
    const sheetOf = (h: number): number => sheets.find(Math.min(floors.length, h / 3 | 0)),
      open = sheets.find(floors.length);
    const volumes = new Float64Array(floors.length + 1), areas = volumes.slice();
    floors.forEach(({ corners: [a, b, c] }, k) => {
      const sheet = sheets.find(k), normal = areaNormal(a, b, c);
      volumes[sheet] += dot(sub(a, floors[sheet].corners[0]), normal) / 6;
      areas[sheet] += norm(normal) / 2;
    });
    const counts = (sheet: number): boolean => sheet === open || !isFlat(volumes[sheet], areas[sheet], size);
    for (let k = 0; k < floors.length; k++) {
      const sheet = sheets.find(k), pocket = pocketAt(corners[3 * k]);
      if (!counts(sheet)) continue;
      pocket.handles += 1 / 4;
      if (sheet !== k || sheet === open) continue;
      pocket.shells++;
      pocket.isBounded &&= volumes[sheet] < 0;
    }
    // Where the surface is pinched, each fan is a vertex of its own.
    const isWalked = new Uint8Array(corners.length);
    for (let start = 0; start < corners.length; start++) {
      if (isWalked[start] || corners[start] >= touched) continue;
      for (let h = start; !isWalked[h]; h = twins[previousHalfedge(h)]) {
        isWalked[h] = 1;
      }
      if (counts(sheetOf(start))) pocketAt(corners[start]).handles -= 1 / 2;
    }
    const hasRim = (t: number): boolean => [0, 1, 2].some((k) => this.carries(targetTwins[3 * t + k] / 3 | 0));
    for (const pocket of pockets.values()) {
      if (pocket.lid.length > 0 && !pocket.lid.some(hasRim)) pocket.shells--;
      pocket.handles += pocket.shells;
    }
    return [...pockets.values()];
  }

  /** The boundary of the union: the carried triangles and the floors. */
  closedBy(floors: readonly Piece[]): Mesh | undefined {
    const { positions, triangles } = this.solid.mesh, work = new Patchwork(this.solid.mesh);
    for (const piece of floors) work.addPiece(piece);
    // The target's vertices keep their numbers, and the floors' own points follow them.
    const count = positions.length / 3, corners: number[] = [];
    for (let h = 0; h < triangles.length; h++) if (this.carries(h / 3 | 0)) corners.push(triangles[h]);
    for (const v of work.corners) corners.push(work.names[v] < count ? work.names[v] : count + v);
    return stitched(corners, (v) => v < count ? pointAt(positions, v) : work.points[v - count]);
  }
}
