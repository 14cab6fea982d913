/** A diagram in another pose. */
import { checkNames, THREAD_NAMES, type ThreadOptions } from "../../base/call_options.ts";
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, during } from "../../base/progress.ts";
import { coincidentVertices } from "../../geometry/coincident.ts";
import { joinMeshes, type Mesh, nextHalfedge } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { solidOf } from "../../geometry/solid.ts";
import { distanceAt, pointAt } from "../../geometry/vector.ts";
import { centroidOf, cornersOf, type Element, elementAt } from "../../primitives/element.ts";
import type { Diagram, Primitive } from "../diagram.ts";
import { checkDiagram, checkEnclosed } from "../msd_checks.ts";
import { reconstruct, unitePrimitives } from "../reconstruct.ts";
import { BoundPoints } from "./bound_points.ts";
import { checkPose } from "./check_pose.ts";
import { foldWarnings, savingWarnings, unionWarnings } from "./review.ts";
import { Skin } from "./skin.ts";
import { type Stance, stancesTo } from "./stances.ts";
import { hiddenVertices, tuck } from "./tuck.ts";
import { Unfolder } from "./unfold.ts";

/** Lengths that change by less than this share of the size have only been rounded, even in a pose given as float32. */
const RIGID = 1e-6;
/** In unfolding, a vertex that shows moves this share as readily as a hidden one. Much less, and folds open too slowly. */
const MOBILITY_OF_SURFACE = 0.1;

export interface Posed {
  diagram: Diagram;
  reconstruction: Mesh;
  warnings: string[];
}

function movesRigidly({ positions, triangles }: Mesh, posed: Float64Array, size: number): boolean {
  return triangles.every((a, h) => {
    const b = triangles[nextHalfedge(h)];
    return Math.abs(distanceAt(positions, a, b) - distanceAt(posed, a, b)) <= RIGID * size;
  });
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
  private readonly unfolder: Unfolder;

  private constructor(
    readonly diagram: Diagram,
    readonly skin: Skin,
    /** The union's vertices, and then the primitives' others. */
    private readonly bound: BoundPoints,
    /** For each vertex of each primitive, its number among those. */
    private readonly numbers: readonly Uint32Array[],
  ) {
    const triangles = diagram.primitives.map(({ triangles }, i) => triangles.map((v) => numbers[i][v]));
    const mobility = bound.radii.map((_, v) => this.isOnSurface(v) ? MOBILITY_OF_SURFACE : 1);
    this.unfolder = new Unfolder(bound.points, triangles, this.elementsAt(diagram.skeleton.positions), mobility);
  }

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

  private isOnSurface(point: number): boolean {
    return 3 * point < this.skin.solid.mesh.positions.length;
  }

  private elementsAt(positions: Float64Array): Element[] {
    const { skeleton, primitives } = this.diagram;
    return primitives.map(({ element }) => elementAt({ ...skeleton, positions }, element));
  }

  private surfaceOn(places: Float64Array): Mesh {
    const { positions, triangles } = this.skin.solid.mesh;
    return { positions: places.subarray(0, positions.length), triangles };
  }

  private primitiveOn(places: Float64Array, i: number): Primitive {
    const { element, positions, triangles } = this.diagram.primitives[i], numbers = this.numbers[i];
    return {
      element: [...element],
      positions: positions.map((_, k) => places[3 * numbers[k / 3 | 0] + k % 3]),
      triangles: triangles.slice(),
    };
  }

  /** The union's own vertices as the skin moves them, which is far quicker than posing and uniting the primitives. */
  surfaceAt(positions: Float64Array): Mesh {
    return this.surfaceOn(this.bound.at(positions));
  }

  /** The points at the last of some stances. On the way there, each fold is opened while it is shallow. */
  private async unfoldedAlong(stances: readonly Stance[], checkpoint: Checkpoint): Promise<Float64Array> {
    let skinned = this.bound.points, places = skinned;
    for (const [k, { positions, turns }] of stances.entries()) {
      const before = skinned;
      skinned = this.bound.at(positions, turns);
      places = places.map((x, i) => skinned[i] + (x - before[i]));
      const share = during(checkpoint, k / stances.length, (k + 1) / stances.length);
      await this.unfolder.unfold(places, this.elementsAt(positions), share);
    }
    return places;
  }

  /** The points in a pose. If a fold has opened the wrong way, they go there again in smaller steps. */
  private async unfoldedAt(pose: Float64Array, checkpoint: Checkpoint): Promise<Float64Array> {
    const places = await this.unfoldedAlong(stancesTo(this.skin, pose, 1), during(checkpoint, 0, 0.6));
    const isWoundTwice = this.elementsAt(pose).some((element, i) => {
      const bvh = buildBvh(this.primitiveOn(places, i));
      return [centroidOf(element), ...cornersOf(element)].some((p) => windingNumber(bvh, p) > 1);
    });
    return isWoundTwice ? await this.unfoldedAlong(stancesTo(this.skin, pose, 2), during(checkpoint, 0.6, 1)) : places;
  }

  private isBent(places: Float64Array, i: number): boolean {
    return !movesRigidly(this.diagram.primitives[i], this.primitiveOn(places, i).positions, this.skin.solid.size);
  }

  /** Pulls the hidden points of bent primitives under the surface, in place. */
  private async tuckAll(places: Float64Array, elements: readonly Element[], checkpoint: Checkpoint): Promise<void> {
    const surface = buildBvh(this.surfaceOn(places));
    for (const [i, rest] of this.diagram.primitives.entries()) {
      await checkpoint(i / elements.length);
      if (!this.isBent(places, i)) continue;
      const numbers = this.numbers[i], moved = this.primitiveOn(places, i);
      const isHidden = hiddenVertices(rest, Array.from(numbers, (v) => this.isOnSurface(v)), this.skin.solid.bvh);
      tuck(elements[i], moved, isHidden, surface);
      numbers.forEach((point, v) => places.set(pointAt(moved.positions, v), 3 * point));
    }
  }

  async pose(positions: Float64Array, options: ThreadOptions, checkpoint: Checkpoint): Promise<Posed> {
    const { diagram: { skeleton: { radii, edges, faces } }, skin: { solid } } = this;
    const skeleton = { positions, radii: radii.slice(), edges: edges.slice(), faces: faces.slice() };
    const places = await this.unfoldedAt(positions, during(checkpoint, 0, 0.5)), elements = this.elementsAt(positions);
    await this.tuckAll(places, elements, during(checkpoint, 0.5, 0.6));
    await this.unfolder.unfold(places, elements, during(checkpoint, 0.6, 0.65));
    const primitives = elements.map((_, i) => this.primitiveOn(places, i)), diagram = { skeleton, primitives };
    const bent = primitives.filter((_, i) => this.isBent(places, i));
    const warnings = [
      ...savingWarnings(diagram),
      ...await foldWarnings(skeleton, bent, during(checkpoint, 0.65, 0.75)),
    ];
    const reconstruction = await unitePrimitives(primitives, options, during(checkpoint, 0.75, 1));
    return { diagram, reconstruction, warnings: [...warnings, ...unionWarnings(solid.mesh, reconstruction)] };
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
  const puppet = await Puppet.of(diagram, union, during(checkpoint, 0, 0.25));
  const posed = await puppet.pose(pose, options, during(checkpoint, 0.25, 1));
  await checkpoint(1);
  return { ...posed.diagram, warnings: posed.warnings };
}
