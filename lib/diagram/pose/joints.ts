/** The tree of a rig's joints: one root at the body's centre, and a joint for each bone. */
import { elementName } from "../../geometry/medial_mesh.ts";
import { type Mesh, shells, triangleCorners } from "../../geometry/mesh.ts";
import { add, addScaled, cross, distance, dot, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import type { Joint } from "../../io/gltf/write_rig.ts";
import { bearingOf } from "../../primitives/element.ts";
import { gapTo } from "./bones.ts";
import type { Skin } from "./skin.ts";

const leastBy = <T>(items: readonly T[], cost: (item: T) => number): T =>
  items.reduce((best, item) => cost(item) < cost(best) ? item : best);

/** The centre of mass of the largest part, and one of that part's vertices. */
function bodyOf(mesh: Mesh): { centre: Vec3; vertex: number } {
  const { triangles, volume } = leastBy(shells(mesh), (shell) => -shell.volume);
  const vertex = mesh.triangles[3 * triangles[0]], apex = pointAt(mesh.positions, vertex);
  const centre = triangles.reduce((sum, t) => {
    const [a, b, c] = triangleCorners(mesh, t).map((p) => sub(p, apex));
    return addScaled(sum, add(add(a, b), c), dot(a, cross(b, c)) / (24 * volume));
  }, apex);
  return { centre, vertex };
}

/** The point of the body's own piece of the skeleton that is nearest to its centre, and the vertex next to that. */
function rootOf(skin: Skin): { position: Vec3; vertex: number } {
  const { bones, skeleton } = skin, { centre, vertex } = bodyOf(skin.solid.mesh), pieces: number[] = [];
  bones.forEach(({ parent }, i) => pieces[i] = pieces[parent] ?? i);
  const piece = pieces[skin.atVertex(vertex)[0].bone];
  const bone = leastBy(bones.filter((_, i) => pieces[i] === piece), (one) => bearingOf(one, centre).radius);
  const position = bearingOf(bone, centre).foot;
  return { position, vertex: leastBy(bone.simplex, (v) => distance(pointAt(skeleton.positions, v), position)) };
}

/**
 * Each bone's joint is at the vertex by which it hangs, and each free end has one without weights, to show the last
 * bone. The other pieces of the skeleton hang from the bones nearest to them, the nearest piece first.
 */
export function jointsOf(skin: Skin): { joints: Joint[]; jointOfBone: number[] } {
  const { bones, skeleton: { positions, radii } } = skin, root = rootOf(skin);
  const joints: Joint[] = [{ name: "root", parent: -1, position: root.position }], jointOfBone: number[] = [];
  const bonesAt = Array.from(radii, (): number[] => []);
  bones.forEach(({ simplex }, i) => simplex.forEach((v) => bonesAt[v].push(i)));
  const addJoint = (simplex: readonly number[], v: number, parent: number): number =>
    joints.push({ name: elementName(simplex), parent, position: pointAt(positions, v) }) - 1;
  /** For each vertex that is not in the tree yet, the nearest joint that is. */
  const waiting = new Map(Array.from(radii, (_, v) => [v, { gap: Infinity, parent: 0 }]));
  const hang = (first: number, from: number): void => {
    const queue = new Map([[first, from]]), hung: number[] = [];
    for (const [v, parent] of queue) {
      waiting.delete(v);
      const children = bonesAt[v].filter((i) => jointOfBone[i] === undefined);
      if (bonesAt[v].length === 1 && children.length === 0) addJoint([v], v, parent);
      for (const i of children) {
        jointOfBone[i] = addJoint(bones[i].simplex, v, parent);
        for (const u of bones[i].simplex) if (!queue.has(u)) queue.set(u, jointOfBone[i]);
      }
      hung.push(...children);
    }
    for (const [v, nearest] of waiting) {
      for (const i of hung) {
        const gap = gapTo(bones[i], pointAt(positions, v)) - radii[v];
        if (gap < nearest.gap) Object.assign(nearest, { gap, parent: jointOfBone[i] });
      }
    }
  };
  hang(root.vertex, 0);
  while (waiting.size > 0) {
    const [v, { parent }] = leastBy([...waiting], ([, { gap }]) => gap);
    hang(v, parent);
  }
  return { joints, jointOfBone };
}
