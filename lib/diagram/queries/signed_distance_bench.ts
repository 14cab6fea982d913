/** Signed distances from the bunny, at 58,784 triangles, beside three-mesh-bvh. Both are given the same surface. */
// @ts-types="@types/three"
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { seededRandom } from "../../base/random.ts";
import { bounds } from "../../geometry/mesh.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { subdivided } from "../../geometry/test_shapes.ts";
import { exampleMesh } from "../../io/example.ts";
import { signedDistanceTo } from "./signed_distance.ts";

const COUNT = 5000;
const mesh = subdivided(await exampleMesh(), 2), { min, max, size } = bounds(mesh.positions), random = seededRandom(1);
const geometry = new BufferGeometry().setIndex(new BufferAttribute(mesh.triangles.slice(), 1))
  .setAttribute("position", new BufferAttribute(Float32Array.from(mesh.positions), 3));
const peer = new MeshBVH(geometry), ray = new Ray(new Vector3(), new Vector3(1, 0, 0));

/** A point is inside if the first triangle that a ray from it meets faces away. */
function peerDistances(points: Float64Array): Float64Array {
  return new Float64Array(points.length / 3).map((_, i) => {
    const { distance } = peer.closestPointToPoint(ray.origin.fromArray(points, 3 * i))!;
    return (peer.raycastFirst(ray, DoubleSide)?.face?.normal.x ?? 0) > 0 ? -distance : distance;
  });
}

const ours = signedDistanceTo(mesh);
const sets = {
  "in the box": new Float64Array(3 * COUNT).map((_, i) => min[i % 3] + random() * (max[i % 3] - min[i % 3])),
  "near the surface": sampleSurface(mesh, COUNT, random).positions.map((x) => x + 0.02 * size * (random() - 0.5)),
};

for (const [name, points] of Object.entries(sets)) {
  const expected = peerDistances(points), group = `${COUNT} points ${name}`;
  const wrong = ours(points).findIndex((distance, i) => Math.abs(distance - expected[i]) > 1e-6 * size);
  if (wrong >= 0) throw new Error(`the two disagree at point ${wrong} ${name}`);
  Deno.bench("signedDistance", { group, baseline: true }, () => void ours(points));
  Deno.bench("three-mesh-bvh", { group }, () => void peerDistances(points));
}
