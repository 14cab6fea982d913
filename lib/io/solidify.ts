import { ShapeError } from "../geometry/errors.ts";
import { bounds, compactMesh, type Mesh } from "../geometry/mesh.ts";
import { cross, dot, norm, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { degenerateTriangles, removeDegenerate } from "./degenerate.ts";
import { type Draft, percent, placeOf, sum, usedVertices } from "./draft.ts";
import { edgeRings } from "./edges.ts";
import { fillHoles } from "./holes.ts";
import { checkLimit, counted } from "./limits.ts";
import { cutTangles, splitPinches, windConsistently } from "./manifoldness.ts";
import { noSuchVertex } from "./mesh_builder.ts";
import { orientShells } from "./nesting.ts";
import { dropEmptyShells, dropFlaps, dropNullAndRepeated } from "./surplus_faces.ts";
import { weld } from "./weld.ts";

export interface MeshOptions {
  /** Rebuild a surface that is badly open or intersects itself, at the price of moving it a little. Default false. */
  repair?: boolean;
}

/** A closed, manifold mesh that faces out of its solid and uses all its vertices. */
export interface LoadedMesh extends Mesh {
  /** The file's name, as messages give it. */
  name: string;
  /** What was changed, one line each. */
  repairs: string[];
  /** What is amiss but was left, one line each. */
  warnings: string[];
  /** For each vertex of the file, its index here or −1 if it was dropped; the nearest if the surface was rebuilt. */
  sourceVertices: Int32Array;
}

// Shares of the longest side.
const WELD_GAP = 1e-5, FLATNESS = 1e-6, CRACK_WIDTH = 1e-6, NO_HEIGHT = 1e-13, LIFT = 1e-7;
// Shares of the area.
const SMALL_HOLES = 0.1, HOLES_UNDER_REPAIR = 0.35, LARGEST_OVERLAP = 0.02;
/** Products of several coordinates must neither overflow nor underflow. */
const LARGEST_COORDINATE = 1e30;

function checkArrays({ positions, triangles }: Mesh, name: string): void {
  if (positions.length % 3 !== 0 || triangles.length % 3 !== 0) {
    throw new ShapeError(`${name}: positions and triangles must each hold a multiple of three numbers`);
  }
  const count = positions.length / 3;
  checkLimit(name, count, "vertices");
  checkLimit(name, triangles.length / 3, "triangles");
  if (triangles.length === 0) {
    throw new ShapeError(`${name}: there is no surface: ${counted(count, "vertex", "vertices")} and no faces`);
  }
  const i = positions.findIndex((x) => !(Math.abs(x) <= LARGEST_COORDINATE));
  if (i >= 0) throw new ShapeError(`${name}, vertex ${i / 3 | 0}: the coordinate ${positions[i]} is not within ±1e30`);
  const h = triangles.findIndex((v) => !(Number.isInteger(v) && v >= 0 && v < count));
  if (h >= 0) throw new ShapeError(`${name}, triangle ${h / 3 | 0}: ${noSuchVertex(triangles[h], count, 0)}`);
}

/** How far the points stray from the plane through three that lie far apart. */
function thickness(positions: Float64Array): number {
  const origin = pointAt(positions, 0);
  const farthest = (measure: (offset: Vec3) => number): Vec3 => {
    let best: Vec3 = [0, 0, 0], greatest = 0;
    for (let v = 0; v < positions.length / 3; v++) {
      const offset = sub(pointAt(positions, v), origin), value = measure(offset);
      if (value > greatest) [best, greatest] = [offset, value];
    }
    return best;
  };
  const along = farthest(norm), normal = unit(cross(along, farthest((offset) => norm(cross(along, offset)))));
  return Math.abs(dot(normal, farthest((offset) => Math.abs(dot(normal, offset)))));
}

/** The longest side of what the triangles use, and the rounding of its coordinates. Refuses what can hold no volume. */
function measureExtent(mesh: Mesh, name: string): { size: number; rounding: number } {
  const { positions } = compactMesh(mesh.positions, mesh.triangles), { min, max, size } = bounds(positions);
  const rounding = 4 * Number.EPSILON * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  if (size <= Math.max(1 / LARGEST_COORDINATE, 1e4 * rounding)) {
    throw new ShapeError(`${name}: the mesh is only ${size} across, too small for the precision of its coordinates`);
  }
  if (thickness(positions) <= FLATNESS * size) {
    throw new ShapeError(`${name}: the mesh is flat: all its faces lie in one plane and enclose no volume`);
  }
  return { size, rounding };
}

/** Welds, drops what is surplus, winds and fills. Gives the closed surface's edge rings, or why it stays open. */
function close(
  draft: Draft,
  size: number,
  largestHoles: number,
): { rings: Int32Array; hadHoles?: true; defect?: string } {
  let rings = dropNullAndRepeated(draft);
  for (const gap of [0, WELD_GAP * size]) if (weld(draft, rings, gap) > 0) rings = dropNullAndRepeated(draft);
  const untangled = cutTangles(draft, windConsistently(draft, dropFlaps(draft, rings)));
  if (untangled.defect || untangled.rings.every((g, h) => g !== h)) return untangled;
  return { ...fillHoles(draft, untangled.rings, largestHoles), hadHoles: true, rings: edgeRings(draft) };
}

/** Pairs of a vertex and one that can stand in for it: a copy of it, or the vertex it was collapsed into. */
type StandIns = [vertex: number, standIn: number][];

function dropZeroAreas(draft: Draft, tolerance: number, warnings: string[]): StandIns {
  const degenerate = degenerateTriangles(draft, tolerance), count = degenerate.length;
  if (count === 0) return [];
  const collapses = removeDegenerate(draft, degenerate, tolerance), left = degenerateTriangles(draft, tolerance).length;
  if (left < count) draft.repairs.push(`removed ${counted(count - left, "zero-area triangle")} by flips and collapses`);
  if (left > 0) warnings.push(`${counted(left, "zero-area triangle")} could not be removed`);
  return collapses;
}

/** Where each given vertex ends up once unused vertices are dropped. */
function traceVertices(draft: Draft, pairs: StandIns): Int32Array {
  const used = usedVertices(draft), index = new Int32Array(used.length), standIns = Map.groupBy(pairs, ([v]) => v);
  for (let v = 0, count = 0; v < used.length; v++) index[v] = used[v] ? count++ : -1;
  return new Int32Array(draft.mergedInto.length).map((_, given) => {
    while (draft.mergedInto[given] !== given) given = draft.mergedInto[given];
    if (used[given]) return index[given];
    const reached = new Set([given]);
    for (const v of reached) {
      if (used[v]) return index[v];
      for (const [, other] of standIns.get(v) ?? []) reached.add(other);
    }
    return -1;
  });
}

function draftOf({ positions, triangles }: Mesh): Draft {
  const mergedInto = new Uint32Array(positions.length / 3).map((_, v) => v);
  const strays = mergedInto.length - sum(usedVertices({ positions, triangles }));
  const repairs = strays > 0 ? [`dropped ${counted(strays, "stray vertex", "stray vertices")}`] : [];
  return { positions: new Float64Array(positions), triangles: new Uint32Array(triangles), mergedInto, repairs };
}

/** Checks a mesh and mends it into a solid, leaving the argument as it is. A clean mesh comes through unchanged. */
export async function toSolid(mesh: Mesh, name: string, { repair = false }: MeshOptions = {}): Promise<LoadedMesh> {
  checkArrays(mesh, name);
  const { size, rounding } = measureExtent(mesh, name), draft = draftOf(mesh), warnings: string[] = [];
  const rebuild = async (defect: string, closed: boolean): Promise<LoadedMesh> => {
    if (!repair) throw new ShapeError(`${name}: ${defect}; --repair makes a solid of it`);
    const { rebuildSolid } = await import("./rebuild.ts");
    return { ...await rebuildSolid(mesh, draft, closed, name), name, repairs: draft.repairs, warnings: [] };
  };

  const { rings, hadHoles, defect } = close(draft, size, repair ? HOLES_UNDER_REPAIR : SMALL_HOLES);
  if (defect) return await rebuild(defect, false);
  const copies = splitPinches(draft, rings);
  dropEmptyShells(draft);
  if (draft.triangles.length === 0) throw new ShapeError(`${name}: the surface encloses no volume`);
  // The lid of a crack is as wide as the file's rounding, and may be folded.
  const collapses = dropZeroAreas(draft, (hadHoles ? CRACK_WIDTH : NO_HEIGHT) * size + rounding, warnings);

  const { crossing, buried } = orientShells(draft, LIFT * size + 16 * rounding);
  const where = crossing.length > 0 ? `, one at ${placeOf(draft, draft.triangles[3 * crossing[0]])}` : "";
  const crossings = counted(crossing.length, "self-intersecting triangle") + where;
  if (buried > LARGEST_OVERLAP || (repair && crossing.length > 0)) {
    return await rebuild(
      `parts overlap: ${percent(buried)} of the surface is within the solid, with ${crossings}`,
      true,
    );
  }
  if (crossing.length > 0) warnings.push(`${crossings}; --repair removes them`);
  const sourceVertices = traceVertices(draft, [...copies, ...collapses]);
  return { ...compactMesh(draft.positions, draft.triangles), name, repairs: draft.repairs, warnings, sourceVertices };
}
