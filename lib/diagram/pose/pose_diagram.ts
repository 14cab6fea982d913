/** A diagram in another pose. */
import { checkNames, THREAD_NAMES, type ThreadOptions } from "../../base/call_options.ts";
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, during } from "../../base/progress.ts";
import { coincidentVertices } from "../../geometry/coincident.ts";
import { elementName, type MedialMesh } from "../../geometry/medial_mesh.ts";
import {
  joinMeshes,
  type Mesh,
  nextHalfedge,
  triangleAreas,
  triangleAt,
  triangleCorners,
} from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { crossedTriangle } from "../../geometry/queries/crossings.ts";
import { solidOf } from "../../geometry/solid.ts";
import { distanceAt, pointAt } from "../../geometry/vector.ts";
import { elementAt } from "../../primitives/element.ts";
import { facingOf } from "../../refine/facing.ts";
import type { Diagram, Primitive } from "../diagram.ts";
import { checkDiagram, checkEnclosed } from "../msd_checks.ts";
import { reconstruct } from "../reconstruct.ts";
import { BoundPoints } from "./bound_points.ts";
import { checkPose } from "./check_pose.ts";
import { ironPleats } from "./iron.ts";
import { Skin } from "./skin.ts";
import { tucked } from "./tuck.ts";

/** Lengths that change by less than this share of the size have only been rounded, even in a pose given as float32. */
const RIGID = 1e-6;
/** A primitive is named in a warning once this share of its area faces its element. */
const MUCH_FOLDED = 0.01, MOST_NAMED = 6;

function movesRigidly({ positions, triangles }: Mesh, posed: Float64Array, size: number): boolean {
  return triangles.every((a, h) => {
    const b = triangles[nextHalfedge(h)];
    return Math.abs(distanceAt(positions, a, b) - distanceAt(posed, a, b)) <= RIGID * size;
  });
}

/** The vertices of no triangle that shows, wholly or in part. `isOnSurface` marks those of the union. */
function hiddenVertices(primitive: Mesh, isOnSurface: readonly boolean[], bvh: Bvh): boolean[] {
  const isHidden = isOnSurface.map((isOn) => !isOn);
  for (let t = 0; t < primitive.triangles.length / 3; t++) {
    const corners = triangleAt(primitive.triangles, t);
    if (!corners.some((v) => isHidden[v]) || crossedTriangle(bvh, ...triangleCorners(primitive, t)) < 0) continue;
    for (const v of corners) isHidden[v] = false;
  }
  return isHidden;
}

function foldedShare(skeleton: MedialMesh, primitive: Primitive): number {
  const facing = facingOf(elementAt(skeleton, primitive.element), 0), areas = triangleAreas(primitive);
  const folded = areas.map((area, t) => facing(...triangleCorners(primitive, t), 0) > 0 ? 0 : area);
  return folded.reduce((a, b) => a + b) / areas.reduce((a, b) => a + b);
}

function foldWarnings(skeleton: MedialMesh, bent: readonly Primitive[]): string[] {
  const names = bent.filter((primitive) => foldedShare(skeleton, primitive) > MUCH_FOLDED)
    .map(({ element }) => elementName(element));
  if (names.length === 0) return [];
  const listed = names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ", …" : "");
  return [`the pose bends these primitives so far that some directions have more than one radius: ${listed}`];
}

function savingWarnings(posed: Diagram): string[] {
  try {
    checkDiagram(posed);
    checkEnclosed(posed);
    checkEnclosed(posed);
    return [];
  } catch (error) {
    if (!(error instanceof ShapeError)) throw error;
    // What follows a colon is advice to use this very function.
    return [`the pose is too extreme to be saved: ${error.message.split(":")[0]}`];
  }
}

function checkAtRest(diagram: Diagram): void {
  checkDiagram(diagram);
  try {
    checkEnclosed(diagram);
  } catch (cause) {
    if (!(cause instanceof ShapeError)) throw cause;
    throw new ShapeError("the diagram's own skeleton has left its primitives: change a copy of its positions", {
      cause,
    });
  }
}

/** A diagram bound to its skeleton once, to be posed any number of times. */
export class Puppet {
  private constructor(
    readonly diagram: Diagram,
    readonly skin: Skin,
    /** The union's vertices, and then the primitives' others. */
    private readonly bound: BoundPoints,
    /** For each vertex of each primitive, its number among those. */
    private readonly numbers: readonly Uint32Array[],
  ) {}

  /** `union` is the diagram's reconstruction. */
  static async of(diagram: Diagram, union: Mesh, checkpoint: Checkpoint): Promise<Puppet> {
    const skin = await Skin.of(solidOf(union), diagram.skeleton, during(checkpoint, 0, 0.4));
    // Copies of a vertex are bound as one, so that shared triangles stay shared to the last bit.
    const all = joinMeshes([union, ...diagram.primitives]).positions, count = union.positions.length / 3;
    const same = coincidentVertices(all, new Uint8Array(all.length / 3).fill(1), 0), numbers = same.slice();
    const points: number[] = [];
    same.forEach((first, v) => {
      numbers[v] = v < count || first === v ? points.push(...pointAt(all, v)) / 3 - 1 : numbers[first];
    });
    const bound = await BoundPoints.of(
      skin,
      Float64Array.from(points),
      during(checkpoint, 0.4, 1),
      (p, i) => i < count ? skin.atVertex(same[i]) : skin.atPoint(p),
    );
    let next = count;
    const own = diagram.primitives.map(({ positions }) => numbers.subarray(next, next += positions.length / 3));
    return new Puppet(diagram, skin, bound, own);
  }

  /** The union's own vertices in a pose, which is far quicker than uniting the posed primitives. */
  surfaceAt(positions: Float64Array): Mesh {
    const { mesh } = this.skin.solid;
    return { positions: this.bound.at(positions).slice(0, mesh.positions.length), triangles: mesh.triangles };
  }

  async diagramAt(positions: Float64Array, checkpoint: Checkpoint): Promise<Diagram & { warnings: string[] }> {
    const { diagram: { skeleton: { radii, edges, faces }, primitives: rest }, skin: { solid } } = this;
    const skeleton = { positions, radii: radii.slice(), edges: edges.slice(), faces: faces.slice() };
    const places = this.bound.at(positions), { length } = solid.mesh.positions;
    const skinned = places.subarray(0, length);
    if (!movesRigidly(solid.mesh, skinned, solid.size)) {
      const owned = new Set(this.numbers.flatMap((numbers) => [...numbers]));
      await ironPleats(solid, skinned, this.bound.radii, (v) => owned.has(v), during(checkpoint, 0, 0.3));
    }
    const surface = buildBvh({ positions: skinned, triangles: solid.mesh.triangles });
    const primitives: Primitive[] = [], bent: Primitive[] = [];
    for (const [i, primitive] of rest.entries()) {
      await checkpoint(0.3 + 0.7 * i / rest.length);
      const numbers = this.numbers[i], element = [...primitive.element];
      const moved = {
        positions: primitive.positions.map((_, k) => places[3 * numbers[k / 3 | 0] + k % 3]),
        triangles: primitive.triangles.slice(),
      };
      if (movesRigidly(primitive, moved.positions, solid.size)) {
        primitives.push({ element, ...moved });
        continue;
      }
      const isHidden = hiddenVertices(primitive, Array.from(numbers, (number) => 3 * number < length), solid.bvh);
      primitives.push({ element, ...tucked(elementAt(skeleton, element), moved, isHidden, surface) });
      bent.push(primitives[i]);
    }
    const warnings = [...savingWarnings({ skeleton, primitives }), ...foldWarnings(skeleton, bent)];
    return { skeleton, primitives, warnings };
  }
}

/** The diagram with its skeleton's vertices at new `positions`, x, y and z for each, and its primitives following. */
export async function poseDiagram(
  diagram: Diagram,
  positions: ArrayLike<number>,
  options: ThreadOptions = {},
): Promise<Diagram & { warnings: string[] }> {
  checkNames(options, THREAD_NAMES);
  checkAtRest(diagram);
  const pose = checkPose(diagram.skeleton, positions);
  const union = await reconstruct(diagram, options), checkpoint = checkpointFor("pose", options);
  const puppet = await Puppet.of(diagram, union, during(checkpoint, 0, 0.5));
  const posed = await puppet.diagramAt(pose, during(checkpoint, 0.5, 1));
  await checkpoint(1);
  return posed;
}
