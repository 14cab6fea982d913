/** A known deformation: each vertex keeps its index, so the true correspondence is the identity. */
import { breadthFirst, graphOf } from "../../lib/geometry/graph.ts";
import { type Mesh, nextHalfedge } from "../../lib/geometry/mesh.ts";
import { addScaled, dot, pointAt, sub, unit, type Vec3 } from "../../lib/geometry/vector.ts";

/** The part of a shape beyond a plane that hangs together with a vertex. */
export interface LimbCut {
  tip: number;
  /** The plane's normal, towards the tip. */
  along: Vec3;
  /** The distance from the plane to the tip. */
  length: number;
}

/** The limb's vertices, and the middle of those that border on the rest of the shape. */
export function limbVertices(
  { positions, triangles }: Mesh,
  { tip, along, length }: LimbCut,
): { vertices: number[]; base: Vec3 } {
  const edges = Array.from(triangles).flatMap((v, h) => [v, triangles[nextHalfedge(h)]]), normal = unit(along);
  const height = (p: Vec3): number => length + dot(normal, sub(p, pointAt(positions, tip)));
  const beyond = (v: number): boolean => height(pointAt(positions, v)) > 0;
  const graph = graphOf(positions.length / 3, edges);
  const vertices = breadthFirst(graph, tip, Infinity, beyond);
  const rim = vertices.filter((v) => !graph.neighbours.subarray(graph.starts[v], graph.starts[v + 1]).every(beyond));
  const middle = rim.reduce((sum, v) => addScaled(sum, pointAt(positions, v), 1 / rim.length), [0, 0, 0] as Vec3);
  return { vertices, base: addScaled(middle, normal, -height(middle)) };
}

/** Barr's bend: the limb's first half becomes a circular arc that turns `towards` a side, and the rest follows rigidly. */
export function bendLimb(mesh: Mesh, limb: LimbCut, towards: Vec3, degrees: number): Mesh {
  const positions = mesh.positions.slice(), { vertices, base } = limbVertices(mesh, limb), along = unit(limb.along);
  const side = unit(addScaled(towards, along, -dot(towards, along)));
  const arc = limb.length / 2, radius = arc / (degrees * Math.PI / 180);
  for (const v of degrees === 0 ? [] : vertices) {
    const p = pointAt(positions, v), s = dot(along, sub(p, base)), arm = radius - dot(side, sub(p, base));
    const angle = Math.min(s, arc) / radius, rest = Math.max(0, s - arc), sin = Math.sin(angle), cos = Math.cos(angle);
    positions.set(
      addScaled(addScaled(p, along, arm * sin + rest * cos - s), side, arm * (1 - cos) + rest * sin),
      3 * v,
    );
  }
  return { positions, triangles: mesh.triangles };
}
