/** The array if it is so long, or else a copy of twice that length. */
export function withRoom<T extends Float64Array | Int32Array | Uint32Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer: T = Reflect.construct(array.constructor, [2 * length]);
  longer.set(array);
  return longer;
}
