import type { Bvh } from "./bvh.ts";
import { PackedBvh, type RayCaster } from "./packed_bvh.ts";

/** Rays against the target. It gives what `castRay` gives, several times faster. */
export const rayCaster = (bvh: Bvh): RayCaster => PackedBvh.of(bvh).cast;
