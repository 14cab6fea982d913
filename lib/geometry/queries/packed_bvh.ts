/** A BVH in the memory of the WebAssembly SIMD kernel, in the layout that `kernel.as` describes. */
import { distance, lerp, pointAt, type Vec3 } from "../vector.ts";
import type { Bvh } from "./bvh.ts";
import { KERNEL } from "./kernel.ts";

// The query and the stack lie before the tree.
const ROOT = 32, LIST = 36, QUERY = 256, TREE_START = 2560;
const NODE_BYTES = 112, LEAF_BYTES = 16, PAIR_BYTES = 144, PAGE_BYTES = 2 ** 16;
/** Boxes are held in float32, so they are widened by this share of the diagonal: several times the rounding. */
const PADDING = 1e-6;
/** Triangles are held in float64, and count as apart only by this share of the coordinates. */
const TOLERANCE = 1e-12;

const kernel = new WebAssembly.Module(Uint8Array.fromBase64(KERNEL));
const packed = new WeakMap<Bvh, PackedBvh>();

/** The least t in (0, limit) at which o + t·d meets the surface, or `limit`. */
export type RayCaster = (
  ox: number,
  oy: number,
  oz: number,
  dx: number,
  dy: number,
  dz: number,
  limit: number,
) => number;

export class PackedBvh {
  readonly cast: RayCaster;
  /** Where `near` leaves its slots. */
  readonly slots: Int32Array;
  private readonly findClosest: (x: number, y: number, z: number, squaredLimit: number) => number;
  private readonly listNear: (tolerance: number) => number;
  private readonly singles: Float32Array;
  private readonly doubles: Float64Array;
  private readonly words: Int32Array;
  private readonly origin: Vec3;
  private readonly diagonal: number;
  private end = TREE_START;

  private constructor(private readonly bvh: Bvh) {
    const { boxes, nodes, order } = bvh, leaves = (nodes.length / 2 + 1) / 2;
    const bytes = TREE_START + leaves * (NODE_BYTES + LEAF_BYTES + PAIR_BYTES / 2) +
      (PAIR_BYTES / 2 + 4) * order.length;
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    this.singles = new Float32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.origin = lerp(pointAt(boxes, 0), pointAt(boxes, 1), 0.5);
    this.diagonal = distance(pointAt(boxes, 0), pointAt(boxes, 1)) || 1;
    this.doubles.set([...this.origin, 1 / this.diagonal]);
    this.words[ROOT / 4] = order.length > 0 ? this.write(0) : this.writeLeaf(0, 0);
    this.words[LIST / 4] = this.end;
    this.slots = new Int32Array(memory.buffer, this.end, order.length);
    const { exports } = new WebAssembly.Instance(kernel, { env: { memory } });
    this.cast = exports.cast as RayCaster;
    this.findClosest = exports.closest as typeof this.findClosest;
    this.listNear = exports.near as (tolerance: number) => number;
  }

  /** Each BVH gets a memory of its own on each thread, at its first query. */
  static of(bvh: Bvh): PackedBvh {
    let found = packed.get(bvh);
    if (!found) packed.set(bvh, found = new PackedBvh(bvh));
    return found;
  }

  private writeLeaf(first: number, count: number): number {
    const { doubles, words, bvh: { corners } } = this, at = this.end;
    words[at / 4] = first;
    words[at / 4 + 1] = count;
    this.end += LEAF_BYTES + PAIR_BYTES * Math.ceil(count / 2);
    // A leaf of an odd count repeats its last triangle.
    for (let lane = 0; lane < count + count % 2; lane++) {
      const from = 9 * (first + Math.min(lane, count - 1));
      const to = (at + LEAF_BYTES + PAIR_BYTES * (lane >> 1) >>> 3) + lane % 2;
      for (let k = 0; k < 3; k++) {
        const corner = doubles[to + 2 * k] = corners[from + k];
        doubles[to + 6 + 2 * k] = corners[from + 3 + k] - corner;
        doubles[to + 12 + 2 * k] = corners[from + 6 + k] - corner;
      }
    }
    return ~at;
  }

  private writeLane(at: number, lane: number, child: number): void {
    const { singles, origin, diagonal, bvh: { boxes } } = this;
    for (let k = 0; k < 3; k++) {
      singles[at / 4 + 4 * k + lane] = (boxes[6 * child + k] - origin[k]) / diagonal - PADDING;
      singles[at / 4 + 12 + 4 * k + lane] = (boxes[6 * child + 3 + k] - origin[k]) / diagonal + PADDING;
    }
    this.words[at / 4 + 24 + lane] = this.write(child);
  }

  /** Writes a node with every other level below it left out, and gives its address. */
  private write(node: number): number {
    const { nodes } = this.bvh, at = this.end, left = nodes[2 * node];
    if (nodes[2 * node + 1] > 0) return this.writeLeaf(left, nodes[2 * node + 1]);
    this.end += NODE_BYTES;
    // Lanes without a child keep a box that nothing enters.
    this.singles.fill(Infinity, at / 4, at / 4 + 12).fill(-Infinity, at / 4 + 12, at / 4 + 24);
    for (let child = left, lane = 0; child < left + 2; child++) {
      const isLeaf = nodes[2 * child + 1] > 0;
      this.writeLane(at, lane++, isLeaf ? child : nodes[2 * child]);
      if (!isLeaf) this.writeLane(at, lane++, nodes[2 * child] + 1);
    }
    return at;
  }

  /** As `distanceToSurface`. */
  distance(x: number, y: number, z: number, limit: number, closest?: Float64Array): number {
    const slot = this.findClosest(x, y, z, limit * limit);
    if (slot < 0) return limit;
    if (closest) {
      for (let k = 0; k < 3; k++) closest[k] = this.doubles[QUERY / 8 + k];
      closest[3] = this.bvh.order[slot];
    }
    return Math.sqrt(this.doubles[QUERY / 8 + 3]);
  }

  /**
   * Lists in `slots` the triangles that pqr touches, and a few more, and counts them. pqr must be near the root box.
   */
  near(p: Vec3, q: Vec3, r: Vec3): number {
    const { doubles } = this;
    for (let k = 0; k < 3; k++) {
      doubles[QUERY / 8 + k] = p[k];
      doubles[QUERY / 8 + 3 + k] = q[k];
      doubles[QUERY / 8 + 6 + k] = r[k];
    }
    return this.listNear(TOLERANCE * this.diagonal);
  }
}
