/**
 * A diagram in another pose. Skinning moves the union, and new primitives are fitted to that surface. Bent primitives
 * would not do: each is star-shaped about its element, so it would fill the space behind a part that has bent away.
 */
import type { ThreadOptions } from "../../base/call_options.ts";
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, during } from "../../base/progress.ts";
import { checked, optionsOf, THREADS } from "../../base/schema.ts";
import { asDiagram, type Diagram, type Primitive } from "../../diagram/diagram.ts";
import { checkDiagram, checkEnclosed } from "../../diagram/msd_checks.ts";
import { BoundPoints } from "../../diagram/pose/bound_points.ts";
import { checkPose } from "../../diagram/pose/check_pose.ts";
import { Skin } from "../../diagram/pose/skin.ts";
import { reconstruct } from "../../diagram/reconstruct.ts";
import { type Mesh, nextHalfedge } from "../../geometry/mesh.ts";
import { solidOf } from "../../geometry/solid.ts";
import { distanceAt } from "../../geometry/vector.ts";
import { type Posed, refit } from "./refit.ts";

/** Lengths that change by less than this share of the size have only been rounded, even in a pose given as float32. */
const RIGID = 1e-6;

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
export class SkinnedDiagram {
  private constructor(readonly diagram: Diagram, readonly skin: Skin, private readonly bound: BoundPoints) {}

  /** `union` is the diagram's reconstruction. */
  static async of(diagram: Diagram, union: Mesh, checkpoint: Checkpoint): Promise<SkinnedDiagram> {
    const skin = await Skin.of(solidOf(union), diagram.skeleton, during(checkpoint, 0, 0.7));
    const bound = await BoundPoints.of(skin, union.positions, during(checkpoint, 0.7, 1), (_, v) => skin.atVertex(v));
    return new SkinnedDiagram(diagram, skin, bound);
  }

  /** The union's own vertices as the skin moves them. */
  surfaceAt(positions: Float64Array): Mesh {
    return { positions: this.bound.at(positions), triangles: this.skin.solid.mesh.triangles };
  }

  private isRigid(surface: Mesh): boolean {
    const { mesh: { positions, triangles }, size } = this.skin.solid;
    return triangles.every((a, h) => {
      const b = triangles[nextHalfedge(h)];
      return Math.abs(distanceAt(positions, a, b) - distanceAt(surface.positions, a, b)) <= RIGID * size;
    });
  }

  /** Each primitive goes with the root of its piece of the skeleton, so shared triangles stay shared to the last bit. */
  private async movedRigidly(positions: Float64Array, checkpoint: Checkpoint): Promise<Diagram> {
    const { skin, diagram: { skeleton, primitives } } = this, rotations = skin.rotationsAt(positions);
    const roots: number[] = [], moved: Primitive[] = [];
    skin.bones.forEach(({ simplex, parent, joint }, i) => {
      for (const v of simplex) roots[v] = parent < 0 ? i : roots[joint];
    });
    for (const { element, positions: rest, triangles } of primitives) {
      const bound = await BoundPoints.of(skin, rest, checkpoint, () => [{ bone: roots[element[0]], weight: 1 }]);
      moved.push({ element, positions: bound.at(positions, rotations), triangles });
    }
    return structuredClone({ skeleton: { ...skeleton, positions }, primitives: moved });
  }

  async pose(positions: Float64Array, options: ThreadOptions): Promise<Posed> {
    const surface = this.surfaceAt(positions);
    if (this.isRigid(surface)) {
      const diagram = await this.movedRigidly(positions, during(checkpointFor("pose", options), 1, 1));
      const { signal, onProgress } = options;
      return { diagram, reconstruction: await reconstruct(diagram, { signal, onProgress }), warnings: [] };
    }
    const skeleton = { ...this.diagram.skeleton, positions };
    return await refit(this.skin.solid.mesh, surface, skeleton, options);
  }
}

/**
 * The diagram with its skeleton's vertices at new `positions`, x, y and z for each. `surface` is the reconstruction at
 * rest with its vertices moved, so it has the same triangles in every pose.
 */
export async function poseDiagram(
  diagram: Diagram,
  positions: ArrayLike<number>,
  options: ThreadOptions = {},
): Promise<Diagram & { surface: Mesh; warnings: string[] }> {
  checked(optionsOf(THREADS), options);
  diagram = asDiagram(diagram);
  checkAtRest(diagram);
  const pose = checkPose(diagram.skeleton, positions);
  const rest = await reconstruct(diagram, { signal: options.signal, onProgress: options.onProgress });
  const skinned = await SkinnedDiagram.of(diagram, rest, checkpointFor("pose", options));
  const posed = await skinned.pose(pose, options);
  return { ...posed.diagram, surface: skinned.surfaceAt(pose), warnings: posed.warnings };
}
