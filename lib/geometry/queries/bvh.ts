import { bounds, type Mesh } from "../mesh.ts";

/** A bounding-volume hierarchy as plain arrays, which workers can share. */
export interface Bvh {
  /** Least then greatest x, y, z of each node, a hair wider than its triangles. Node 0 is the root. */
  boxes: Float64Array;
  /** For each node `[left child, 0]`, the right child following the left, or `[first slot, slot count]` for a leaf. */
  nodes: Int32Array;
  /** The nine coordinates of the triangle in each slot. */
  corners: Float64Array;
  /** The mesh's index for the triangle in each slot. */
  order: Uint32Array;
}

const LEAF_SIZE = 4;
const BINS = 12;
/** Below this depth nodes are halved, which bounds the depth and so the queries' stacks. */
const HEURISTIC_DEPTH = 60;
export const MAX_DEPTH = HEURISTIC_DEPTH + 32;

function clearBox(boxes: Float64Array, at: number): void {
  boxes[at] = boxes[at + 1] = boxes[at + 2] = Infinity;
  boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
}

function growBox(boxes: Float64Array, at: number, others: Float64Array, from: number): void {
  for (let k = 0; k < 3; k++) {
    if (others[from + k] < boxes[at + k]) boxes[at + k] = others[from + k];
    if (others[from + 3 + k] > boxes[at + 3 + k]) boxes[at + 3 + k] = others[from + 3 + k];
  }
}

function halfArea(box: Float64Array): number {
  const x = box[3] - box[0], y = box[4] - box[1], z = box[5] - box[2];
  return x * y + y * z + z * x;
}

function triangleBoxes({ positions, triangles }: Mesh): Float64Array {
  const { min, max, size } = bounds(positions);
  const padding = 1e-11 * size + 8 * Number.EPSILON * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  const boxes = new Float64Array(2 * triangles.length);
  for (let h = 0; h < triangles.length; h += 3) {
    for (let k = 0; k < 3; k++) {
      const a = positions[3 * triangles[h] + k], b = positions[3 * triangles[h + 1] + k];
      const c = positions[3 * triangles[h + 2] + k];
      boxes[2 * h + k] = Math.min(a, b, c) - padding;
      boxes[2 * h + 3 + k] = Math.max(a, b, c) + padding;
    }
  }
  return boxes;
}

/** Returns a function that partitions a run of `order` by the binned surface-area heuristic, and gives the cut. */
function splitter(boxes: Float64Array, order: Uint32Array): (from: number, to: number) => number {
  const binBoxes = new Float64Array(6 * BINS), counts = new Int32Array(BINS), costs = new Float64Array(BINS);
  const sweep = new Float64Array(6);
  const centre = (slot: number, axis: number): number =>
    boxes[6 * order[slot] + axis] + boxes[6 * order[slot] + 3 + axis];
  return (from, to): number => {
    let axis = 0, low = 0, span = 0;
    for (let k = 0; k < 3; k++) {
      let least = Infinity, greatest = -Infinity;
      for (let i = from; i < to; i++) {
        const c = centre(i, k);
        if (c < least) least = c;
        if (c > greatest) greatest = c;
      }
      if (greatest - least > span) [axis, low, span] = [k, least, greatest - least];
    }
    if (span === 0) return (from + to) >> 1;
    const binOf = (slot: number): number => Math.min(BINS - 1, (centre(slot, axis) - low) / span * BINS | 0);
    counts.fill(0);
    for (let bin = 0; bin < BINS; bin++) clearBox(binBoxes, 6 * bin);
    for (let i = from; i < to; i++) {
      const bin = binOf(i);
      counts[bin]++;
      growBox(binBoxes, 6 * bin, boxes, 6 * order[i]);
    }
    clearBox(sweep, 0);
    for (let bin = 0, count = 0; bin < BINS - 1; bin++) {
      growBox(sweep, 0, binBoxes, 6 * bin);
      costs[bin] = (count += counts[bin]) * halfArea(sweep);
    }
    clearBox(sweep, 0);
    let best = BINS - 2;
    for (let bin = BINS - 2, count = 0; bin >= 0; bin--) {
      growBox(sweep, 0, binBoxes, 6 * bin + 6);
      costs[bin] += (count += counts[bin + 1]) * halfArea(sweep);
      if (costs[bin] < costs[best]) best = bin;
    }
    let cut = from;
    for (let i = from; i < to; i++) {
      if (binOf(i) > best) continue;
      const t = order[i];
      order[i] = order[cut];
      order[cut++] = t;
    }
    return cut;
  };
}

export function buildBvh(mesh: Mesh): Bvh {
  const count = mesh.triangles.length / 3, leafBoxes = triangleBoxes(mesh);
  const order = new Uint32Array(count).map((_, t) => t), split = splitter(leafBoxes, order);
  const boxes = new Float64Array(12 * count), nodes = new Int32Array(4 * count);
  let used = 1;
  const build = (node: number, from: number, to: number, depth: number): void => {
    clearBox(boxes, 6 * node);
    if (to - from <= LEAF_SIZE) {
      nodes[2 * node] = from;
      nodes[2 * node + 1] = to - from;
      for (let i = from; i < to; i++) growBox(boxes, 6 * node, leafBoxes, 6 * order[i]);
      return;
    }
    const cut = depth < HEURISTIC_DEPTH ? split(from, to) : (from + to) >> 1, left = nodes[2 * node] = used;
    used += 2;
    build(left, from, cut, depth + 1);
    build(left + 1, cut, to, depth + 1);
    growBox(boxes, 6 * node, boxes, 6 * left);
    growBox(boxes, 6 * node, boxes, 6 * left + 6);
  };
  build(0, 0, count, 0);
  const corners = new Float64Array(9 * count);
  for (let i = 0; i < 3 * count; i++) {
    const v = mesh.triangles[3 * order[i / 3 | 0] + i % 3];
    for (let k = 0; k < 3; k++) corners[3 * i + k] = mesh.positions[3 * v + k];
  }
  return { boxes: boxes.slice(0, 6 * used), nodes: nodes.slice(0, 2 * used), corners, order };
}

/** A BVH of points, each a triangle without extent. */
export function buildPointBvh(positions: Float64Array): Bvh {
  return buildBvh({ positions, triangles: new Uint32Array(positions.length).map((_, h) => h / 3) });
}

export const boxesMeet = ({ boxes: p }: Bvh, { boxes: q }: Bvh): boolean =>
  p[0] <= q[3] && p[1] <= q[4] && p[2] <= q[5] && q[0] <= p[3] && q[1] <= p[4] && q[2] <= p[5];
