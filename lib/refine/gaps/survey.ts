/**
 * The exact union of refined primitives, kept as the carried triangles and the gaps between them. After a local edit
 * of a primitive, only the gaps that it reaches are cut again.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { type Bounds, bounds, type Corners, looseTriangles, type Mesh, triangleCorners } from "../../geometry/mesh.ts";
import { boxesMeet, buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, encloses, roughWinding, trianglesNearBox } from "../../geometry/queries/bvh_queries.ts";
import { crossedTriangle } from "../../geometry/queries/crossings.ts";
import type { Solid } from "../../geometry/solid.ts";
import { unionBoundary } from "../../geometry/union/boundary.ts";
import { type Burial, innerPoint } from "../../geometry/union/burial.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Settled } from "../free_surface.ts";
import { type Change, keyOf, reversed } from "./change.ts";
import { type Gap, gapsOf } from "./gaps.ts";
import { CarriedTarget, type Pocket } from "./pockets.ts";
import { type Piece, type Wall, WallCutter, wallsOf } from "./walls.ts";

/** A point this share of the size from a pocket's floor is on it: far above rounding, and far below any inset. */
const ON_FLOOR = 1e-12;

/** What some changes would do. */
export interface Outcome {
  changes: readonly Change[];
  target: CarriedTarget;
  /** The gaps that they reach, and what would become of those. */
  before: Gap[];
  after: Pocket[];
}

const boxOf = ([a, b, c]: Corners): Bounds => bounds([...a, ...b, ...c]);

/** Errs towards yes. */
function meetsInside(tree: Bvh, corners: Corners): boolean {
  const { min, max } = boxOf(corners);
  return trianglesNearBox(tree, min, max).length > 0 || roughWinding(tree, ...corners[0]) !== 0;
}

export class Survey {
  private readonly trees = new WeakMap<Pocket, Bvh>();

  private constructor(
    private target: CarriedTarget,
    readonly primitives: Settled[],
    private readonly burial: Burial,
    private readonly cutter: WallCutter,
    public gaps: readonly Gap[],
  ) {}

  /** If the union cannot be traced, it gives the primitives that coincide there instead. */
  static async of(
    solid: Solid,
    primitives: readonly Settled[],
    burial: Burial,
    checkpoint: Checkpoint,
  ): Promise<Survey | number[]> {
    const meshes = primitives.map(({ mesh }) => mesh), neighbours = burial.neighbours(meshes), walls: Wall[] = [];
    for (const [i, primitive] of primitives.entries()) {
      await checkpoint(0.7 * i / primitives.length);
      const buried = burial.buried(primitive.mesh, neighbours[i], (t) => t >= primitive.carried.length);
      for (const wall of wallsOf(solid.mesh, i, primitive, (t) => !buried[t])) walls.push(wall);
    }
    const target = CarriedTarget.of(solid, primitives.map(({ carried }) => carried)),
      cutter = new WallCutter(solid.mesh);
    target.dropBuried((t) => {
      const p = innerPoint(...triangleCorners(solid.mesh, t));
      return primitives.some(({ mesh, carried }) => burial.holds(mesh, p) && !carried.includes(t));
    });
    const floors = cutter.cut(
      walls,
      ({ primitive }, p) => !neighbours[primitive].some((other) => burial.holds(other, p)),
    );
    await checkpoint(0.9);
    const pockets = "walls" in floors ? floors : target.pockets(target.uncarried, floors);
    if ("walls" in pockets) return [...new Set(pockets.walls.map(({ primitive }) => primitive))];
    return new Survey(target, [...primitives], burial, cutter, gapsOf(solid, pockets));
  }

  get solid(): Solid {
    return this.target.solid;
  }

  /** In triangles and crossings cut, so far. */
  get work(): number {
    return this.cutter.work;
  }

  get keepsTopology(): boolean {
    const total = (key: "shells" | "handles"): number => this.gaps.reduce((sum, { pocket }) => sum + pocket[key], 0);
    return total("shells") === 0 && total("handles") === 0;
  }

  /** Returns a function that gives the boundary of the union as it is now. */
  snapshot(): (checkpoint: Checkpoint) => Promise<Mesh | undefined> {
    const { burial, gaps } = this, meshes = this.primitives.map(({ mesh }) => mesh);
    const untouched = this.primitives.map(({ carried }) => carried.length);
    // It is cut once more, and not put together from the gaps, so that it is the very mesh that the diagram gives.
    return (checkpoint) => {
      const showing = new Set(gaps.flatMap(({ pocket }) => pocket.floor.map(({ wall }) => keyOf(wall.corners))));
      const shows = (i: number, t: number): boolean => showing.has(keyOf(triangleCorners(meshes[i], t)));
      return unionBoundary(meshes, checkpoint, { burial, untouched, shows });
    };
  }

  /** The closed surface round a pocket. */
  private treeOf(pocket: Pocket): Bvh {
    if (!this.trees.has(pocket)) {
      const lid = pocket.lid.map((t) => triangleCorners(this.target.solid.mesh, t));
      this.trees.set(
        pocket,
        buildBvh(looseTriangles([...lid, ...pocket.floor.map(({ corners }) => reversed(corners))])),
      );
    }
    return this.trees.get(pocket)!;
  }

  private reaches(change: Change, pocket: Pocket): boolean {
    const tree = this.treeOf(pocket);
    if (!change.tree || !boxesMeet(tree.boxes, change.tree.boxes)) return false;
    // What a primitive gives up may touch a pocket at a mere vertex of the target.
    if (!change.onlyGrows) return change.surface.some((corners) => meetsInside(tree, corners));
    const takes = ({ wall, corners }: Piece): boolean =>
      wall.primitive === change.primitive ? change.removes(wall) : change.at(innerPoint(...corners)) > 0;
    const enters = ({ corners }: Wall): boolean =>
      crossedTriangle(tree, ...corners) >= 0 || encloses(tree, ...innerPoint(...corners));
    return pocket.floor.some(takes) || change.added.some(enters);
  }

  /** The walls of other primitives that a change may lay bare. */
  private underneath({ primitive, tree, added }: Change): Wall[] {
    const { primitives, burial, target: { solid } } = this;
    if (!tree) return [];
    const min = pointAt(tree.boxes, 0), max = pointAt(tree.boxes, 1);
    return added.concat(primitives.flatMap((other, i) => {
      if (i === primitive) return [];
      const near = trianglesNearBox(burial.treeOf(other.mesh), min, max).filter((t) => t >= other.carried.length);
      const bared = new Set(near.filter((t) => {
        const corners = triangleCorners(other.mesh, t);
        return crossedTriangle(tree, ...corners) >= 0 || roughWinding(tree, ...innerPoint(...corners)) !== 0;
      }));
      return bared.size > 0 ? wallsOf(solid.mesh, i, other, (t) => bared.has(t)) : [];
    }));
  }

  /** What some changes would do: one at most for each primitive. Nothing if that cannot be traced. */
  foresee(changes: readonly Change[]): Outcome | undefined {
    const walls = new Map<number, Wall>(), before: Gap[] = [], regions: Bvh[] = [];
    const add = (wall: Wall): unknown => walls.set(keyOf(wall.corners), wall);
    for (const gap of this.gaps) {
      const { pocket } = gap, reaching = changes.filter((change) => this.reaches(change, pocket));
      if (reaching.length === 0) continue;
      if (!pocket.isBounded) return undefined;
      const tree = this.treeOf(pocket);
      before.push(gap);
      regions.push(tree);
      for (const { wall } of pocket.floor) if (!reaching.some((change) => change.removes(wall))) add(wall);
      for (const { added } of reaching) for (const wall of added) if (meetsInside(tree, wall.corners)) add(wall);
    }
    const losses = changes.filter(({ onlyGrows, tree }) => !onlyGrows && tree), { solid } = this.target;
    for (const loss of losses) {
      regions.push(loss.tree!);
      for (const wall of this.underneath(loss)) if (!changes.some((change) => change.removes(wall))) add(wall);
    }
    const near = ON_FLOOR * solid.size +
      16 * Number.EPSILON * Math.max(...solid.bvh.boxes.subarray(0, 6).map(Math.abs));
    const isInRegion = (p: Vec3): boolean =>
      regions.some((tree) => roughWinding(tree, ...p) !== 0 || distanceToSurface(tree, ...p, undefined, near) < near);
    const covers = (i: number, p: Vec3): boolean =>
      +this.burial.holds(this.primitives[i].mesh, p) + (changes.find(({ primitive }) => primitive === i)?.at(p) ?? 0) >
        0;
    const isCovered = (own: number, p: Vec3): boolean =>
      losses.length > 0
        ? this.primitives.some((_, i) => i !== own && covers(i, p))
        : changes.some((change) => change.primitive !== own && change.at(p) > 0);
    const floors = this.cutter.cut(
      [...walls.values()],
      ({ primitive }, p) => isInRegion(p) && !isCovered(primitive, p),
    );
    const dropped = losses.flatMap(({ dropped }) => dropped), target = this.target.without(dropped);
    const lids = [...before.flatMap(({ pocket }) => pocket.lid), ...new Set(dropped.filter((t) => !target.carries(t)))];
    const after = "walls" in floors ? floors : target.pockets(lids, floors);
    return "walls" in after ? undefined : { changes, target, before, after };
  }

  /** `made` is the outcome's pockets, measured. */
  accept({ changes, target, before }: Outcome, made: readonly Gap[]): void {
    const gone = new Set(before);
    this.target = target;
    this.gaps = [...this.gaps.filter((gap) => !gone.has(gap)), ...made];
    for (const { primitive, after, onlyGrows } of changes) {
      if (onlyGrows) this.burial.succeed(this.primitives[primitive].mesh, after.mesh);
      this.primitives[primitive] = after;
    }
  }
}
