/** A skeleton's standard envelope, for drawing: each sphere, cone and slab is the convex hull of its balls. */
import { SphereGeometry } from "three/src/geometries/SphereGeometry.js";
import { convexHull } from "../geometry/convex_hull.ts";
import { elementName, maximalElements, type MedialMesh } from "../geometry/medial_mesh.ts";
import { addScaled, pointAt, type Vec3 } from "../geometry/vector.ts";
import { COLOURS } from "./palette.ts";
import type { Scene } from "./scene.ts";
import { templateOf } from "./solids.ts";

export function envelopeParts(skeleton: MedialMesh): NonNullable<Scene["parts"]> {
  const { positions, radii } = skeleton;
  // Many balls are small, and drawn more coarsely.
  const sphere = templateOf(radii.length <= 60 ? new SphereGeometry(1, 20, 12) : new SphereGeometry(1, 8, 5)).positions;
  const directions = Array.from({ length: sphere.length / 3 }, (_, i) => pointAt(sphere, i));
  const onBall = (v: number): Vec3[] => directions.map((way) => addScaled(pointAt(positions, v), way, radii[v]));
  return maximalElements(skeleton).filter((element) => element.some((v) => radii[v] > 0))
    .map((element) => ({
      ...convexHull(element.flatMap(onBall)),
      name: elementName(element),
      colour: COLOURS.envelope,
    }));
}
