import type { Bvh } from "./bvh.ts";
import { PackedBvh, type RayCaster } from "./packed_bvh.ts";

/** Casts rays at a surface. Hot loops may keep the function. */
export const rayCaster = (bvh: Bvh): RayCaster => PackedBvh.of(bvh).cast;
