/** The signed distance to the union of a medial mesh's spheres, cones and slabs. */
import type { Field } from "./marching_cubes.ts";
import { maximalElements, type MedialMesh } from "./medial_mesh.ts";
import { buildBvh, MAX_DEPTH } from "./queries/bvh.ts";
import { length3 } from "./vector.ts";
import { type Ball, ballsOf, Slab } from "./slab.ts";

/**
 * A node's bound: the centre of its box and its half sides, its largest ball, and how far all its balls reach from that
 * ball's centre. Spikes hardly stick out of the largest ball, so in round parts the reach is the tighter bound.
 */
const BOUND_SIZE = 11;

function nodeBounds(nodes: Int32Array, boxes: Float64Array, slabs: readonly Slab[]): Float64Array {
  const bounds = new Float64Array(BOUND_SIZE * nodes.length / 2);
  const visit = (node: number, from: number): number => {
    const first = nodes[2 * node], count = nodes[2 * node + 1], at = BOUND_SIZE * node;
    const to = count > 0 ? first + count : visit(first + 1, visit(first, from));
    for (let k = 0; k < 3; k++) {
      bounds[at + k] = (boxes[6 * node + 3 + k] + boxes[6 * node + k]) / 2;
      bounds[at + 3 + k] = (boxes[6 * node + 3 + k] - boxes[6 * node + k]) / 2;
    }
    const balls = slabs.slice(from, to).flatMap(({ a, b, c }) => [a, b, c]);
    const [x, y, z, radius] = balls.reduce((a, b) => a[3] >= b[3] ? a : b);
    const reach = balls.reduce((most, b) => Math.max(most, length3(b[0] - x, b[1] - y, b[2] - z) + b[3]), 0);
    bounds.set([x, y, z, radius, reach], at + 6);
    return to;
  };
  visit(0, 0);
  return bounds;
}

/** No primitive of the node has a smaller field: they all lie in its rounded box, and in its ball. */
function lowerBound(bounds: Float64Array, at: number, x: number, y: number, z: number): number {
  const px = Math.abs(x - bounds[at]), py = Math.abs(y - bounds[at + 1]), pz = Math.abs(z - bounds[at + 2]);
  const dx = px - bounds[at + 3], dy = py - bounds[at + 4], dz = pz - bounds[at + 5];
  const toBox = length3(dx + Math.abs(dx), dy + Math.abs(dy), dz + Math.abs(dz)) / 2 - bounds[at + 9];
  const toBall = length3(x - bounds[at + 6], y - bounds[at + 7], z - bounds[at + 8]) - bounds[at + 10];
  return toBox > toBall ? toBox : toBall;
}

export function envelopeField(medial: MedialMesh): Field {
  const { positions, radii } = medial, elements = maximalElements(medial);
  const triangles = new Uint32Array(3 * elements.length).map((_, h) =>
    elements[h / 3 | 0][h % 3] ?? elements[h / 3 | 0][0]
  );
  const { nodes, boxes, order } = buildBvh({ positions, triangles });
  const slabs = Array.from(order, (i) => new Slab(...ballsOf(positions, radii, elements[i]) as [Ball]));
  const bounds = nodeBounds(nodes, boxes, slabs);
  const stack = new Int32Array(MAX_DEPTH + 1), keys = new Float64Array(MAX_DEPTH + 1);
  // Queries come in spatial order, so the last winner prunes well from the start.
  let winner = 0;
  return (x, y, z, band): number => {
    let best = slabs[winner].field(x, y, z, band);
    let top = 1;
    stack[0] = 0;
    keys[0] = -Infinity;
    while (top > 0 && best > -band) {
      if (keys[--top] >= best) continue;
      const first = nodes[2 * stack[top]], count = nodes[2 * stack[top] + 1];
      if (count === 0) {
        const left = lowerBound(bounds, BOUND_SIZE * first, x, y, z);
        const right = lowerBound(bounds, BOUND_SIZE * (first + 1), x, y, z);
        keys[top] = left < right ? right : left;
        stack[top++] = left < right ? first + 1 : first;
        keys[top] = left < right ? left : right;
        stack[top++] = left < right ? first : first + 1;
      }
      for (let slot = first; slot < first + count; slot++) {
        const field = slabs[slot].field(x, y, z, best);
        if (field < best) winner = slot;
        best = field;
      }
    }
    return Math.max(best, -band);
  };
}

/** The least and the greatest corner of the box round all balls, as two points. */
export function envelopeCorners({ positions, radii }: MedialMesh): Float64Array {
  const corners = new Float64Array(6).fill(Infinity, 0, 3).fill(-Infinity, 3);
  positions.forEach((x, i) => {
    corners[i % 3] = Math.min(corners[i % 3], x - radii[i / 3 | 0]);
    corners[3 + i % 3] = Math.max(corners[3 + i % 3], x + radii[i / 3 | 0]);
  });
  return corners;
}
