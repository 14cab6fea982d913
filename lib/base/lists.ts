/** The list that a map holds under a key. An empty one is put there if it has none. */
export function listAt<T>(lists: Map<number, T[]>, key: number): T[] {
  let list = lists.get(key);
  if (!list) {
    list = [];
    lists.set(key, list);
  }
  return list;
}

/** The array if it is so long, or else a copy of twice that length. */
export function withRoom<T extends Float64Array | Int32Array | Uint32Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer: T = Reflect.construct(array.constructor, [2 * length]);
  longer.set(array);
  return longer;
}
