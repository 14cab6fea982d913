/** Rays against the target, by a WebAssembly SIMD kernel. It gives what `castRay` gives, several times faster. */
import { distance, lerp, pointAt } from "../vector.ts";
import type { Bvh } from "./bvh.ts";
import { RAY_KERNEL } from "./ray_kernel.ts";

/** The least t in (0, limit) at which o + t·d meets the surface, or `limit`. The origin lies in or near the mesh's box. */
export type RayCaster = (
  ox: number,
  oy: number,
  oz: number,
  dx: number,
  dy: number,
  dz: number,
  limit: number,
) => number;

// The layout that `ray_kernel.as` describes. Its stack lies before the tree.
const TREE_START = 2048, NODE_BYTES = 112, LEAF_BYTES = 288, PAGE_BYTES = 2 ** 16;
/** Boxes are held in float32, so they are widened by this share of the diagonal: several times the rounding. */
const PADDING = 1e-6;

const kernel = new WebAssembly.Module(Uint8Array.fromBase64(RAY_KERNEL));
const casters = new WeakMap<Bvh, RayCaster>();

/** Writes the BVH with every other level left out. */
function pack({ boxes, nodes, corners }: Bvh): WebAssembly.Memory {
  const isLeaf = (node: number): boolean => nodes[2 * node + 1] > 0, leaves = (nodes.length / 2 + 1) / 2;
  const memory = new WebAssembly.Memory({
    initial: Math.ceil((TREE_START + leaves * (NODE_BYTES + LEAF_BYTES)) / PAGE_BYTES),
  });
  const singles = new Float32Array(memory.buffer),
    doubles = new Float64Array(memory.buffer),
    words = new Int32Array(memory.buffer);
  const low = pointAt(boxes, 0),
    high = pointAt(boxes, 1),
    origin = lerp(low, high, 0.5),
    padding = PADDING * distance(low, high);
  const below = (node: number): number[] => isLeaf(node) ? [node] : [nodes[2 * node], nodes[2 * node] + 1];
  let end = TREE_START;
  const write = (node: number): number => {
    const at = end;
    end += isLeaf(node) ? LEAF_BYTES : NODE_BYTES;
    if (isLeaf(node)) {
      // A short leaf repeats its last triangle.
      for (let lane = 0; lane < 4; lane++) {
        const from = 9 * (nodes[2 * node] + Math.min(lane, nodes[2 * node + 1] - 1)),
          to = at / 8 + 18 * (lane >> 1) + lane % 2;
        for (let k = 0; k < 9; k++) doubles[to + 2 * k] = corners[from + k] - (k < 3 ? 0 : corners[from + k % 3]);
      }
      return ~at;
    }
    // Lanes without a child keep a box that nothing enters.
    singles.fill(Infinity, at / 4, at / 4 + 12).fill(-Infinity, at / 4 + 12, at / 4 + 24);
    below(node).flatMap(below).forEach((child, lane) => {
      for (let k = 0; k < 6; k++) {
        singles[at / 4 + 4 * k + lane] = boxes[6 * child + k] - origin[k % 3] + (k < 3 ? -padding : padding);
      }
      words[at / 4 + 24 + lane] = write(child);
    });
    return at;
  };
  doubles.set(origin);
  words[6] = write(0);
  return memory;
}

/** Each BVH gets a memory of its own on each thread, so this suits one large mesh rather than many small ones. */
export function rayCaster(bvh: Bvh): RayCaster {
  let caster = casters.get(bvh);
  if (!caster) {
    casters.set(
      bvh,
      caster = new WebAssembly.Instance(kernel, { env: { memory: pack(bvh) } }).exports.cast as RayCaster,
    );
  }
  return caster;
}
