import assert from "node:assert/strict";
import * as fc from "fast-check";
import TinyQueue from "tinyqueue";
import { MinHeap } from "./min_heap.ts";

Deno.test("the heap gives its items in tinyqueue's order, ties included", () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.nat(9), { freq: 3 }), { maxLength: 200, size: "max" }), (keys) => {
      const heap = new MinHeap(keys.length), queue = new TinyQueue([], (a, b) => keys[a] - keys[b]);
      keys.forEach((key, item) => {
        if (key !== null) { for (const to of [heap, queue]) to.push(item, key); }
        else if (queue.length > 0) assert.equal(heap.pop(), queue.pop());
      });
      assert.equal(heap.size, queue.length);
    }),
    { seed: 1, numRuns: 50 },
  );
  assert.throws(() => new MinHeap(0).push(1, 1), /full/);
});
