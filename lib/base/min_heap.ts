/**
 * A binary heap of whole numbers by a key. Keys and items lie in flat arrays, which in a flood over a whole mesh is
 * several times faster than a queue of objects with a comparator.
 */
export class MinHeap {
  size = 0;
  private readonly keys: Float64Array;
  private readonly items: Int32Array;

  /** It must never hold more than `capacity` at once. */
  constructor(capacity: number) {
    this.keys = new Float64Array(capacity);
    this.items = new Int32Array(capacity);
  }

  push(item: number, key: number): void {
    const { keys, items } = this;
    if (this.size === keys.length) throw new RangeError("the heap is full");
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (key >= keys[parent]) break;
      keys[at] = keys[parent];
      items[at] = items[parent];
      at = parent;
    }
    keys[at] = key;
    items[at] = item;
  }

  /** Takes out the item with the least key. */
  pop(): number {
    const { keys, items } = this, top = items[0], size = --this.size;
    const key = keys[size], item = items[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[at] = keys[child];
      items[at] = items[child];
      at = child;
    }
    keys[at] = key;
    items[at] = item;
    return top;
  }
}
