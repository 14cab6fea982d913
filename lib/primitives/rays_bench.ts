/** The rays of a fit, on the bunny at 58,784 triangles: the SIMD kernel and three-mesh-bvh. */
// @ts-types="@types/three"
import { BufferAttribute, BufferGeometry, DoubleSide, Ray } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { pointAt } from "../geometry/vector.ts";
import { PAPER_DIRECTIONS } from "./fit.ts";
import { templateOf } from "./template.ts";
import { sphereInBunny } from "./test_elements.ts";

const { solid: { mesh, bvh, size }, element } = await sphereInBunny();
const { directions } = templateOf(element, PAPER_DIRECTIONS), [x, y, z] = element.corners;
const geometry = new BufferGeometry().setIndex(new BufferAttribute(mesh.triangles.slice(), 1))
  .setAttribute("position", new BufferAttribute(Float32Array.from(mesh.positions), 3));
const peer = new MeshBVH(geometry), ray = new Ray(), kernel = rayCaster(bvh);
ray.origin.set(x, y, z);

const casters: Record<string, (dx: number, dy: number, dz: number) => number> = {
  "WebAssembly SIMD": (dx, dy, dz) => kernel(x, y, z, dx, dy, dz, size),
  "three-mesh-bvh"(dx, dy, dz): number {
    ray.direction.set(dx, dy, dz);
    return peer.raycastFirst(ray, DoubleSide, 0, size)?.distance ?? size;
  },
};

for (const [name, cast] of Object.entries(casters)) {
  for (let i = 0; i < directions.length / 3; i++) {
    const d = pointAt(directions, i);
    if (Math.abs(cast(...d) - kernel(x, y, z, ...d, size)) > 1e-4 * size) {
      throw new Error(`${name} disagrees on ray ${i}`);
    }
  }
  Deno.bench(name, { group: `${directions.length / 3} rays`, baseline: name === "WebAssembly SIMD" }, () => {
    for (let i = 0; i < directions.length; i += 3) cast(directions[i], directions[i + 1], directions[i + 2]);
  });
}
