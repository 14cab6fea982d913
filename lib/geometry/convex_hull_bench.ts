/** The volume of a small hull, as CoACD's search asks for it, beside the two packages that have hulls. */
// @ts-types="@types/three"
import { Vector3 } from "three";
// @ts-types="@types/three/examples/jsm/math/ConvexHull.d.ts"
import { ConvexHull } from "three/examples/jsm/math/ConvexHull.js";
import { hullVolume } from "./convex_hull.ts";
import { torus } from "./test_shapes.ts";
import { manifoldLibrary } from "./union/manifold.ts";
import { pointAt } from "./vector.ts";

const { Manifold } = await manifoldLibrary(), { positions } = torus(0.3, 24, 10);
const points = Array.from({ length: positions.length / 3 }, (_, v) => pointAt(positions, v));
const vectors = points.map((p) => new Vector3(...p)), group = `hull of ${points.length} points`;

Deno.bench("hullVolume", { group, baseline: true }, () => void hullVolume(points));
Deno.bench("three", { group }, () => void new ConvexHull().setFromPoints(vectors));
Deno.bench("manifold-3d", { group }, () => {
  const hull = Manifold.hull(points);
  hull.volume();
  hull.delete();
});
