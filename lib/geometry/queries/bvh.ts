import { heedStop } from "../../base/stop.ts";
import { bounds, counting, type Mesh } from "../mesh.ts";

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
/** So few triangles are cut at the middle, which is as good and much quicker. */
const FEW = 24;
/** Below this depth nodes are halved, which bounds the depth and so the queries' stacks. */
const HEURISTIC_DEPTH = 60;
export const MAX_DEPTH = HEURISTIC_DEPTH + 32;

function clearBox(boxes: Float64Array, at: number): void {
  boxes[at] = boxes[at + 1] = boxes[at + 2] = Infinity;
  boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
}

function growBox(boxes: Float64Array, at: number, others: Float64Array, from: number): void {
  if (others[from] < boxes[at]) boxes[at] = others[from];
  if (others[from + 1] < boxes[at + 1]) boxes[at + 1] = others[from + 1];
  if (others[from + 2] < boxes[at + 2]) boxes[at + 2] = others[from + 2];
  if (others[from + 3] > boxes[at + 3]) boxes[at + 3] = others[from + 3];
  if (others[from + 4] > boxes[at + 4]) boxes[at + 4] = others[from + 4];
  if (others[from + 5] > boxes[at + 5]) boxes[at + 5] = others[from + 5];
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

const binBoxes = new Float64Array(6 * BINS), binCounts = new Int32Array(BINS), binCosts = new Float64Array(BINS);
const sweep = new Float64Array(6);

/** The last bin of the left child, by the surface-area heuristic. */
function cheapestCut(): number {
  clearBox(sweep, 0);
  for (let bin = 0, count = 0; bin < BINS - 1; bin++) {
    growBox(sweep, 0, binBoxes, 6 * bin);
    count += binCounts[bin];
    binCosts[bin] = count * halfArea(sweep);
  }
  clearBox(sweep, 0);
  let best = BINS - 2;
  for (let bin = BINS - 2, count = 0; bin >= 0; bin--) {
    growBox(sweep, 0, binBoxes, 6 * bin + 6);
    count += binCounts[bin + 1];
    binCosts[bin] += count * halfArea(sweep);
    if (binCosts[bin] < binCosts[best]) best = bin;
  }
  return best;
}

/** Partitions a run of `order` along the axis on which its triangles' centres spread most, and gives the cut. */
function split(boxes: Float64Array, order: Uint32Array, from: number, to: number): number {
  // A long run is judged by a sample of it. Centres are kept doubled, as the sums of boxes' ends.
  const stride = 1 + (to - from >> 7);
  let axis = 0, low = 0, span = 0;
  for (let k = 0; k < 3; k++) {
    let least = Infinity, greatest = -Infinity;
    for (let i = from; i < to; i += stride) {
      const at = 6 * order[i] + k, centre = boxes[at] + boxes[at + 3];
      if (centre < least) least = centre;
      if (centre > greatest) greatest = centre;
    }
    if (greatest - least <= span) continue;
    axis = k;
    low = least;
    span = greatest - least;
  }
  let share = 0.5;
  if (to - from > FEW && span > 0) {
    binCounts.fill(0);
    for (let bin = 0; bin < BINS; bin++) clearBox(binBoxes, 6 * bin);
    for (let i = from; i < to; i += stride) {
      const at = 6 * order[i];
      const bin = Math.min(BINS - 1, (boxes[at + axis] + boxes[at + axis + 3] - low) / span * BINS | 0);
      binCounts[bin]++;
      growBox(binBoxes, 6 * bin, boxes, at);
    }
    share = (cheapestCut() + 1) / BINS;
  }
  const plane = low + share * span;
  let cut = from;
  for (let i = from; i < to; i++) {
    const t = order[i];
    if (boxes[6 * t + axis] + boxes[6 * t + axis + 3] >= plane) continue;
    order[i] = order[cut];
    order[cut++] = t;
  }
  return cut > from && cut < to ? cut : (from + to) >> 1;
}

/** Fills in a node with all below it, from node `used` on. Returns the first node still unused. */
function build(
  bvh: Omit<Bvh, "corners">,
  leafBoxes: Float64Array,
  node: number,
  used: number,
  from: number,
  to: number,
  depth: number,
): number {
  const { boxes, nodes, order } = bvh;
  clearBox(boxes, 6 * node);
  if (to - from <= LEAF_SIZE) {
    nodes[2 * node] = from;
    nodes[2 * node + 1] = to - from;
    for (let i = from; i < to; i++) growBox(boxes, 6 * node, leafBoxes, 6 * order[i]);
    return used;
  }
  heedStop();
  const cut = depth < HEURISTIC_DEPTH ? split(leafBoxes, order, from, to) : (from + to) >> 1;
  const left = nodes[2 * node] = used;
  used = build(bvh, leafBoxes, left, used + 2, from, cut, depth + 1);
  used = build(bvh, leafBoxes, left + 1, used, cut, to, depth + 1);
  growBox(boxes, 6 * node, boxes, 6 * left);
  growBox(boxes, 6 * node, boxes, 6 * left + 6);
  return used;
}

function cornersInOrder({ positions, triangles }: Mesh, order: Uint32Array): Float64Array {
  const corners = new Float64Array(9 * order.length);
  for (let slot = 0, at = 0; slot < order.length; slot++) {
    for (let h = 3 * order[slot], end = h + 3; h < end; h++) {
      const v = 3 * triangles[h];
      corners[at++] = positions[v];
      corners[at++] = positions[v + 1];
      corners[at++] = positions[v + 2];
    }
  }
  return corners;
}

export function buildBvh(mesh: Mesh): Bvh {
  const count = mesh.triangles.length / 3, order = counting(count);
  const boxes = new Float64Array(12 * count), nodes = new Int32Array(4 * count);
  const used = build({ boxes, nodes, order }, triangleBoxes(mesh), 0, 1, 0, count, 0);
  return {
    boxes: boxes.subarray(0, 6 * used),
    nodes: nodes.subarray(0, 2 * used),
    corners: cornersInOrder(mesh, order),
    order,
  };
}

/** A BVH of one leaf, which is quicker than a real one for a query or two. */
export function flatBvh(mesh: Mesh): Bvh {
  const count = mesh.triangles.length / 3, order = counting(count), leafBoxes = triangleBoxes(mesh);
  const boxes = new Float64Array(6);
  clearBox(boxes, 0);
  for (let t = 0; t < count; t++) growBox(boxes, 0, leafBoxes, 6 * t);
  return { boxes, nodes: Int32Array.of(0, count), corners: cornersInOrder(mesh, order), order };
}

/** A BVH of points, each a triangle without extent. */
export function buildPointBvh(positions: Float64Array): Bvh {
  return buildBvh({ positions, triangles: new Uint32Array(positions.length).map((_, h) => h / 3) });
}

/** Whether the box at offset i of p meets that at offset j of q. */
export const boxesMeet = (p: Float64Array, q: Float64Array, i: number = 0, j: number = 0): boolean =>
  p[i] <= q[j + 3] && p[i + 1] <= q[j + 4] && p[i + 2] <= q[j + 5] && q[j] <= p[i + 3] && q[j + 1] <= p[i + 4] &&
  q[j + 2] <= p[i + 5];
