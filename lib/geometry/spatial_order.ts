import { bounds } from "./mesh.ts";

/** Puts two zero bits after each of ten. */
function spreadBits(n: number): number {
  n = (n | n << 16) & 0x030000ff;
  n = (n | n << 8) & 0x0300f00f;
  n = (n | n << 4) & 0x030c30c3;
  return (n | n << 2) & 0x09249249;
}

/** The indices of up to 2²³ points along a Morton curve, so that neighbours in the list are near in space. */
export function spatialOrder(positions: Float64Array): Uint32Array {
  const { min, size } = bounds(positions), count = positions.length / 3;
  const keys = new Float64Array(count), cellsPerUnit = 1023 / (size || 1);
  for (let i = 0; i < count; i++) {
    let code = 0;
    for (let k = 0; k < 3; k++) code |= spreadBits((positions[3 * i + k] - min[k]) * cellsPerUnit | 0) << k;
    keys[i] = code * 2 ** 23 + i;
  }
  keys.sort();
  return new Uint32Array(count).map((_, i) => keys[i] % 2 ** 23);
}
