import type { Bvh } from "./bvh.ts";
import { PackedBvh, type RayCaster } from "./packed_bvh.ts";

/** `castRay` for one BVH. */
export const rayCaster = (bvh: Bvh): RayCaster => PackedBvh.of(bvh).cast;
