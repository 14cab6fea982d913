/** Closed meshes of the primitives and of their union, and its topology. */
import type { Primitive } from "../../diagram/diagram.ts";
import { sweep } from "../../examples/sweep.ts";
import { bettiOfShells, type Mesh, shells } from "../../geometry/mesh.ts";
import { fromManifold, manifoldLibrary, toManifold, unionOf } from "../../geometry/union/manifold.ts";
import { addScaled, lerp, scale, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Envelope } from "./envelopes.ts";

/** Pieces, loops and cavities. */
export type Betti = [number, number, number];

/** Directions round the axis, and segments from a pole to its equator and along an edge. */
const AROUND = 32, CAP = 8, ALONG = 12;

/** The point of the primitive's surface in one direction from a point of its element. */
function reach(envelope: Envelope, foot: Vec3, direction: Vec3): number {
  return 1 + envelope.depth(...addScaled(foot, direction, 1), Infinity);
}

/** Directions are stretched as the section is, so that the tips of a flat ellipse get their share. */
function ringAt(envelope: Envelope, foot: Vec3, latitude: number): Vec3[] {
  const [n, u, w] = envelope.frame;
  const part = (axis: Vec3, share: number): Vec3 =>
    scale(axis, share * reach(envelope, foot, scale(axis, share < 0 ? -1 : 1)));
  return Array.from({ length: AROUND }, (_, k) => {
    const angle = 2 * Math.PI * k / AROUND, across = addScaled(part(u, Math.cos(angle)), part(w, Math.sin(angle)), 1);
    const direction = unit(addScaled(part(n, Math.sin(latitude)), across, Math.cos(latitude)));
    return addScaled(foot, direction, reach(envelope, foot, direction));
  });
}

export function primitiveOf(envelope: Envelope): Primitive {
  const { element, corners: [a, b = a] } = envelope, along = element.length === 1 ? 0 : ALONG;
  const rings = Array.from({ length: 2 * CAP + along + 1 }, (_, i) => {
    const step = Math.min(Math.max(i - CAP, 0), along);
    return ringAt(envelope, lerp(a, b, step / ALONG), (i - CAP - step) / CAP * Math.PI / 2);
  });
  // The first and the last ring have shrunk to the poles.
  return { ...sweep(rings.slice(1, -1), [rings[0][0], rings.at(-1)![0]]), element };
}

/** The part of the primitives' union that lies in the grid. */
export async function surfaceOf(primitives: readonly Mesh[], grid: Vec3): Promise<Mesh> {
  const library = await manifoldLibrary();
  const whole = toManifold(library, await unionOf(primitives)), box = library.Manifold.cube(grid);
  const inside = whole.intersect(box), mesh = fromManifold(inside);
  for (const solid of [whole, box, inside]) solid.delete();
  return mesh;
}

export const bettiOf = (mesh: Mesh): Betti => bettiOfShells(shells(mesh));
