/** A stream of numbers in [0, 1). */
export type Random = () => number;

/** A Weyl sequence through an integer hash: the same stream for the same seed on every machine. */
export function seededRandom(seed: number): Random {
  let state = hash32(seed);
  return (): number => hash32(state = (state + 0x9e3779b9) | 0) / 2 ** 32;
}

/** Scrambles a 32-bit integer. */
export function hash32(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}
