/** The signed distance to the union of a medial mesh's spheres, cones and slabs. */
import type { Field } from "../../geometry/marching_cubes.ts";
import { elementsOf, type MedialMesh, type Simplex } from "../../geometry/medial_mesh.ts";
import { buildBvh, MAX_DEPTH } from "../../geometry/queries/bvh.ts";
import { length3 } from "../../geometry/vector.ts";
import { ballsOf, packSlab, SLAB_SIZE, slabField } from "./slab.ts";

/**
 * A node's bound: the centre of its box and its half sides, its largest ball, and how far all its balls reach from that
 * ball's centre. Spikes hardly stick out of the largest ball, so in round parts the reach is the tighter bound.
 */
const BOUND_SIZE = 11;

/** The spheres of joined vertices are already part of their cones and slabs. */
function maximalElements(medial: MedialMesh): Simplex[] {
  const joined = new Uint8Array(medial.radii.length);
  for (const v of medial.edges) joined[v] = 1;
  return elementsOf(medial).filter((element) => element.length > 1 || !joined[element[0]]);
}

/** Where the nth of all packed balls starts. */
const ballAt = (n: number): number => SLAB_SIZE * (n / 3 | 0) + 4 * (n % 3);

function nodeBounds(nodes: Int32Array, boxes: Float64Array, slabs: Float64Array): Float64Array {
  const bounds = new Float64Array(BOUND_SIZE * nodes.length / 2);
  const visit = (node: number, from: number): number => {
    const first = nodes[2 * node], count = nodes[2 * node + 1], at = BOUND_SIZE * node;
    const to = count > 0 ? first + count : visit(first + 1, visit(first, from));
    for (let k = 0; k < 3; k++) {
      bounds[at + k] = (boxes[6 * node + 3 + k] + boxes[6 * node + k]) / 2;
      bounds[at + 3 + k] = (boxes[6 * node + 3 + k] - boxes[6 * node + k]) / 2;
    }
    let largest = SLAB_SIZE * from, reach = 0;
    for (let n = 3 * from; n < 3 * to; n++) if (slabs[ballAt(n) + 3] > slabs[largest + 3]) largest = ballAt(n);
    const x = slabs[largest], y = slabs[largest + 1], z = slabs[largest + 2];
    for (let n = 3 * from; n < 3 * to; n++) {
      const i = ballAt(n);
      reach = Math.max(reach, length3(slabs[i] - x, slabs[i + 1] - y, slabs[i + 2] - z) + slabs[i + 3]);
    }
    bounds.set([x, y, z, slabs[largest + 3], reach], at + 6);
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
  const { nodes, boxes, order } = buildBvh({ positions, triangles }),
    slabs = new Float64Array(SLAB_SIZE * order.length);
  order.forEach((i, slot) => packSlab(ballsOf(positions, radii, elements[i]), slabs, SLAB_SIZE * slot));
  const bounds = nodeBounds(nodes, boxes, slabs);
  const stack = new Int32Array(MAX_DEPTH + 1), keys = new Float64Array(MAX_DEPTH + 1);
  // Queries come in spatial order, so the last winner prunes well from the start.
  let winner = 0;
  return (x, y, z, band): number => {
    let best = slabField(slabs, SLAB_SIZE * winner, x, y, z, band), top = 1;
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
        const value = slabField(slabs, SLAB_SIZE * slot, x, y, z, best);
        if (value >= best) continue;
        best = value;
        winner = slot;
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
