import assert from "node:assert/strict";
import { seededRandom } from "../base/random.ts";
import { type Mesh, shells, twinHalfedges } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { segmentMeetsSurface, windingNumber } from "../geometry/queries/crossings.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { lerp, pointAt } from "../geometry/vector.ts";
import { bearingOf, type Element } from "../primitives/element.ts";

/** Checks what every primitive promises, by sampling, which shares nothing with the way refinement decides it. */
export function assertPrimitive(element: Element, mesh: Mesh, container?: Solid): void {
  assert.ok(!twinHalfedges(mesh.triangles, mesh.positions.length / 3).includes(-1), "it is closed");
  assert.deepEqual(shells(mesh).map(({ genus, volume }) => [genus, volume > 0]), [[0, true]], "it is a sphere");
  const bvh = buildBvh(mesh), { positions } = sampleSurface(mesh, 400, seededRandom(1));
  for (let i = 0; i < positions.length / 3; i++) {
    const p = pointAt(positions, i), { foot } = bearingOf(element, p);
    assert.ok(!segmentMeetsSurface(bvh, foot, lerp(foot, p, 0.9999)), "it has one radius per direction");
    if (!container || windingNumber(container.bvh, p) > 0) continue;
    assert.ok(distanceToSurface(container.bvh, ...p) < 1e-9 * container.size, "it stays in the target");
  }
}
