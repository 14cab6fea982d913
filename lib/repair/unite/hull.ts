import { compactMesh, type Mesh } from "../../geometry/mesh.ts";
import { addScaled, sub, type Vec3 } from "../../geometry/vector.ts";
import { TETRAHEDRON } from "../offsets.ts";

/** A convex solid that holds the points, and reaches at most `margin` past them. */
export async function hullAbout(points: Vec3[], margin: number): Promise<Mesh> {
  // @ts-types="@types/three/examples/jsm/math/ConvexHull.d.ts"
  const { ConvexHull } = await import("three/examples/jsm/math/ConvexHull.js");
  // @ts-types="@types/three"
  const { Vector3 } = await import("three");
  const spread = points.flatMap((p) => TETRAHEDRON.map((direction) => addScaled(p, direction, margin)));
  const vectors = spread.map((p) => new Vector3(...sub(p, points[0])));
  const { faces } = new ConvexHull().setFromPoints(vectors);
  const corners = faces.flatMap(({ edge }) => [edge, edge.next, edge.next.next]);
  return compactMesh(spread.flat(), corners.map((edge) => vectors.indexOf(edge.head().point)));
}
