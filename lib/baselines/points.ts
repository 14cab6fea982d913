import { pointAt, type Vec3 } from "../geometry/vector.ts";

export const pointsOf = (xyz: Float64Array): Vec3[] =>
  Array.from({ length: xyz.length / 3 }, (_, i) => pointAt(xyz, i));
