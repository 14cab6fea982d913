/** Walks a BVH against itself. */
import { boxesMeet, type Bvh } from "./bvh.ts";

/** The box of the triangle in each slot. */
function slotBoxes({ corners }: Bvh): Float64Array {
  const boxes = new Float64Array(corners.length / 9 * 6);
  for (let from = 0, to = 0; from < corners.length; from += 9, to += 6) {
    for (let k = 0; k < 3; k++) {
      boxes[to + k] = Math.min(corners[from + k], corners[from + 3 + k], corners[from + 6 + k]);
      boxes[to + 3 + k] = Math.max(corners[from + k], corners[from + 3 + k], corners[from + 6 + k]);
    }
  }
  return boxes;
}

/** For each node the group of all its slots, or −1 if they differ. */
function nodeGroups({ nodes }: Bvh, groups: Int32Array): Int32Array {
  const common = new Int32Array(nodes.length / 2);
  // Children come after their parent.
  for (let node = common.length - 1; node >= 0; node--) {
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    const below = count > 0 ? groups : common;
    common[node] = below[first];
    for (let k = 1; k < (count || 2); k++) if (below[first + k] !== below[first]) common[node] = -1;
  }
  return common;
}

/**
 * Calls `visit` once with the two slots of each pair of triangles whose boxes meet, or until `isDone`. Given `groups`,
 * a number from 0 up for each slot, it leaves out the pairs within a group.
 */
export function forNearPairs(
  bvh: Bvh,
  visit: (i: number, j: number) => void,
  isDone?: () => boolean,
  groups?: Int32Array,
): void {
  const { boxes, nodes } = bvh;
  const tight = slotBoxes(bvh);
  const common = groups && nodeGroups(bvh, groups);
  const girth = (at: number): number =>
    boxes[at + 3] - boxes[at] + boxes[at + 4] - boxes[at + 1] + boxes[at + 5] - boxes[at + 2];
  const walk = (m: number, n: number): void => {
    if (!boxesMeet(boxes, boxes, 6 * m, 6 * n)) return;
    if (common && common[m] >= 0 && common[m] === common[n]) return;
    const firstM = nodes[2 * m], countM = nodes[2 * m + 1], firstN = nodes[2 * n], countN = nodes[2 * n + 1];
    if (countM > 0 && countN > 0) {
      for (let i = firstM; i < firstM + countM; i++) {
        for (let j = m === n ? i + 1 : firstN; j < firstN + countN; j++) {
          if (groups && groups[i] === groups[j]) continue;
          if (boxesMeet(tight, tight, 6 * i, 6 * j)) visit(i, j);
        }
      }
    } else if (isDone?.()) return;
    else if (m === n) {
      walk(firstM, firstM);
      walk(firstM, firstM + 1);
      walk(firstM + 1, firstM + 1);
    } else if (countN > 0 || (countM === 0 && girth(6 * m) > girth(6 * n))) {
      walk(firstM, n);
      walk(firstM + 1, n);
    } else {
      walk(m, firstN);
      walk(m, firstN + 1);
    }
  };
  walk(0, 0);
}
