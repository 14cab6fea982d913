/** A skeleton as a tree of bones, which are the elements that move as one piece. */
import { Complex } from "../../geometry/complex.ts";
import { elementsOf, type MedialMesh, type Simplex } from "../../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { centroidOf, type Element, elementAt, standardRadius } from "../../primitives/element.ts";

/** An edge in no face, a face, or a vertex that has neither. */
export interface Bone extends Element {
  simplex: Simplex;
  /** The radius of the shape at its middle. */
  radius: number;
  /** An earlier bone, or −1 for the root of a piece of the skeleton. */
  parent: number;
  /** The vertex by which it hangs from its parent; for a root, its thickest corner. */
  joint: number;
  /** The vertices that share an edge with each of its corners, its own corners left out. */
  neighbours: number[][];
}

const foot = newFoot();

/** How far a point is from the balls along a bone, which stand for its part of the shape. */
export const gapTo = (bone: Bone, p: Vec3): number =>
  closestOnSimplex(bone.corners, ...p, foot) - standardRadius(bone, foot);

/** Each piece's root is its thickest bone. Parents come before their children, and lone vertices last. */
export function bonesOf(skeleton: MedialMesh, solid: Solid): Bone[] {
  const complex = Complex.of(skeleton);
  const loose = elementsOf(skeleton).filter((s) => s.length > 1 || complex.neighbours(s[0]).length === 0)
    .map((simplex): Bone => {
      const element = elementAt(skeleton, simplex);
      // A long edge may pass close by the surface, where the clearance says little of the part.
      const radius = Math.max(clearance(solid, centroidOf(element)), Math.min(...element.radii), 1e-6 * solid.size);
      const neighbours = simplex.map((v) => complex.neighbours(v).filter((u) => !simplex.includes(u)));
      const joint = simplex.reduce((best, v) => skeleton.radii[v] > skeleton.radii[best] ? v : best);
      return { ...element, simplex, radius, parent: -1, joint, neighbours };
    })
    .sort((a, b) => +(a.simplex.length === 1) - +(b.simplex.length === 1) || b.radius - a.radius);

  const waiting = new Set(loose), bones: Bone[] = [];
  const at = Array.from(skeleton.radii, (): Bone[] => []);
  for (const bone of loose) for (const v of bone.simplex) at[v].push(bone);
  for (const root of waiting) {
    waiting.delete(root);
    for (let parent = bones.push(root) - 1; parent < bones.length; parent++) {
      for (const joint of bones[parent].simplex) {
        for (const bone of at[joint]) if (waiting.delete(bone)) bones.push({ ...bone, parent, joint });
      }
    }
  }
  return bones;
}
