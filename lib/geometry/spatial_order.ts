import { bounds, counting } from "./mesh.ts";

/** Puts two zero bits after each of ten. */
function spreadBits(n: number): number {
  n = (n | n << 16) & 0x030000ff;
  n = (n | n << 8) & 0x0300f00f;
  n = (n | n << 4) & 0x030c30c3;
  return (n | n << 2) & 0x09249249;
}

function mortonCodes(positions: Float64Array): Uint32Array {
  const { min: [x, y, z], size } = bounds(positions), cellsPerUnit = 1023 / (size || 1);
  const codes = new Uint32Array(positions.length / 3);
  for (let i = 0; i < codes.length; i++) {
    codes[i] = spreadBits((positions[3 * i] - x) * cellsPerUnit | 0) |
      spreadBits((positions[3 * i + 1] - y) * cellsPerUnit | 0) << 1 |
      spreadBits((positions[3 * i + 2] - z) * cellsPerUnit | 0) << 2;
  }
  return codes;
}

/** One stable pass of a radix sort, on the ten bits from `shift` up. */
function sortedByDigit(order: Uint32Array, codes: Uint32Array, shift: number): Uint32Array {
  const starts = new Uint32Array(1025), sorted = new Uint32Array(order.length);
  for (let i = 0; i < codes.length; i++) starts[(codes[i] >> shift & 1023) + 1]++;
  for (let digit = 1; digit < 1024; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < order.length; i++) sorted[starts[codes[order[i]] >> shift & 1023]++] = order[i];
  return sorted;
}

/** The indices of some codes of thirty bits, in rising order of those. It is several times faster than `sort`. */
export const orderOf = (codes: Uint32Array): Uint32Array =>
  [0, 10, 20].reduce((order, shift) => sortedByDigit(order, codes, shift), counting(codes.length));

/** The indices of points along a Morton curve, so that neighbours in the list are near in space. */
export const spatialOrder = (positions: Float64Array): Uint32Array => orderOf(mortonCodes(positions));
