/**
 * What the primitives leave of the solid. A pocket's lid is target triangles that nothing carries, and its floor is
 * pieces of walls. A void is a pocket with no lid.
 */
import { sameVertices } from "../../geometry/coincident.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { isFlat, type Mesh, nextHalfedge, previousHalfedge, triangleAt } from "../../geometry/mesh.ts";
import type { Solid } from "../../geometry/solid.ts";
import { wedgeTwins } from "../../geometry/union/stitch.ts";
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

  constructor(private readonly target: Mesh, private readonly same: Uint32Array) {}

  number(given: number, point?: Vec3): number {
    const name = given < this.same.length ? this.same[given] : given;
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

/** The target's vertices by place. Where it is pinched, two have one, and a floor may lead from the one to the other. */
interface Places {
  /** The first vertex at the place of each. */
  same: Uint32Array;
  /** The other vertices at the place of a first one. */
  copies: Map<number, number[]>;
  /** A half-edge that leaves each vertex. */
  leaving: Int32Array;
}

function placesOf({ positions, triangles }: Mesh): Places {
  const same = sameVertices(positions), leaving = new Int32Array(same.length).fill(-1), later: number[] = [];
  for (let h = 0; h < triangles.length; h++) leaving[triangles[h]] = h;
  for (let v = 0; v < same.length; v++) if (same[v] !== v) later.push(v);
  return { same, copies: Map.groupBy(later, (v) => same[v]), leaving };
}

/** The target seldom changes between surveys. */
const knownPlaces = new WeakMap<Mesh, Places>();

/** The target, with the triangles marked that some primitive carries. */
export class CarriedTarget {
  private constructor(
    readonly solid: Solid,
    private readonly carriers: Uint16Array,
    private readonly places: Places,
  ) {}

  static of(solid: Solid, carried: readonly Uint32Array[]): CarriedTarget {
    const carriers = new Uint16Array(solid.mesh.triangles.length / 3);
    for (const list of carried) for (const t of list) carriers[t]++;
    if (!knownPlaces.has(solid.mesh)) knownPlaces.set(solid.mesh, placesOf(solid.mesh));
    return new CarriedTarget(solid, carriers, knownPlaces.get(solid.mesh)!);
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
    return new CarriedTarget(this.solid, carriers, this.places);
  }

  carries(t: number): boolean {
    return this.carriers[t] > 0;
  }

  get uncarried(): number[] {
    const found: number[] = [];
    this.carriers.forEach((count, t) => count || found.push(t));
    return found;
  }

  /** A half-edge that leaves each of the target's vertices at a named point. */
  private fansAt(name: number): number[] {
    const { leaving, copies } = this.places;
    return name < leaving.length ? [name, ...copies.get(name) ?? []].map((v) => leaving[v]).filter((h) => h >= 0) : [];
  }

  /** The carried triangles round some named points. */
  private collar(names: readonly number[]): Set<number> {
    const { twins } = this.solid, collar = new Set<number>();
    for (const start of names.flatMap((name) => this.fansAt(name))) {
      let h = start;
      do {
        if (this.carries(h / 3 | 0)) collar.add(h / 3 | 0);
        h = twins[previousHalfedge(h)];
      } while (h !== start);
    }
    return collar;
  }

  /** Sorts lids and floors into pockets, which share no point. The floors must close the surface. */
  pockets(lids: readonly number[], floors: readonly Piece[]): Pocket[] | Snag {
    const { mesh, twins: targetTwins, size } = this.solid,
      work = new Patchwork(mesh, this.places.same),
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
    for (let v = 0; v < touched; v++) pocketAt(v).handles += this.fansAt(names[v]).length / 2;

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
}
