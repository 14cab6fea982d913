/**
 * The winding number of a cloud whose point p carries the area-weighted normal μ:
 *
 *     w(x) = Σ k(r) μ·(p − x),  r = |p − x|,  k(r) = 1 / 4πr³
 *
 * Within a point's width ε the kernel is (5 − 3r²/ε²) / 8πε³, which blurs the solid by a bump of that radius.
 * A far cluster of points counts as one, as in Barnes and Hut's tree code.
 */
import { buildPointBvh, type Bvh, MAX_DEPTH } from "../../geometry/queries/bvh.ts";
import { addScaled, distance, pointAt, type Vec3 } from "../../geometry/vector.ts";

/** A cluster counts as one dipole from this many of its radii away. */
const FAR = 2.5;
const SPHERE = 4 * Math.PI;

function kernel(squared: number, squaredWidth: number): number {
  if (squared >= squaredWidth) return 1 / (SPHERE * squared * Math.sqrt(squared));
  return (2.5 - 1.5 * squared / squaredWidth) / (SPHERE * squaredWidth * Math.sqrt(squaredWidth));
}

/** The sources are the points, and after them the nodes of their tree. */
export class Dipoles {
  /** Multiplies every width. */
  blur = 1;
  readonly count: number;
  private readonly tree: Bvh;
  /** For each source, the one that it is part of; −1 for the root. */
  private readonly parents: Int32Array;
  /** x, y, z and squared width of each source. */
  private readonly sources: Float64Array;
  private readonly squaredReach: Float64Array;
  private readonly moments: Float64Array;
  /** For each point, the sources that stand for the cloud there. */
  private readonly lists: Int32Array[];
  private readonly found: Int32Array;
  private readonly stack = new Int32Array(MAX_DEPTH + 2);

  constructor(points: Float64Array, widths: Float64Array) {
    const count = this.count = widths.length, { nodes, order } = this.tree = buildPointBvh(points);
    const total = count + nodes.length / 2;
    this.parents = new Int32Array(total).fill(-1);
    this.sources = new Float64Array(4 * total);
    this.squaredReach = new Float64Array(nodes.length / 2);
    this.moments = new Float64Array(3 * total);
    this.found = new Int32Array(count);
    widths.forEach((width, i) => this.sources.set([...pointAt(points, i), width ** 2], 4 * i));
    const gather = (node: number): number[] => {
      const first = nodes[2 * node], size = nodes[2 * node + 1];
      const parts = size > 0 ? [...order.subarray(first, first + size)] : [count + first, count + first + 1];
      const members = size > 0 ? parts : gather(first).concat(gather(first + 1));
      for (const part of parts) this.parents[part] = count + node;
      // A point's area goes with the square of its width.
      const area = members.reduce((sum, i) => sum + widths[i] ** 2, 0);
      const centre = members.reduce<Vec3>((c, i) => addScaled(c, pointAt(points, i), widths[i] ** 2 / area), [0, 0, 0]);
      const radius = members.reduce((most, i) => Math.max(most, distance(centre, pointAt(points, i))), 0);
      this.sources.set([...centre, area / members.length], 4 * (count + node));
      this.squaredReach[node] = (FAR * radius) ** 2;
      return members;
    };
    gather(0);
    this.lists = Array.from(widths, (_, i) => this.sourcesAt(...pointAt(points, i)).slice());
  }

  /** Valid until the next call. */
  private sourcesAt(x: number, y: number, z: number): Int32Array {
    const { tree: { nodes, order }, sources, squaredReach, found, stack, count } = this;
    let used = 0, top = 1;
    stack[0] = 0;
    while (top > 0) {
      const node = stack[--top], at = 4 * (count + node), first = nodes[2 * node], size = nodes[2 * node + 1];
      const dx = sources[at] - x, dy = sources[at + 1] - y, dz = sources[at + 2] - z;
      if (dx * dx + dy * dy + dz * dz > squaredReach[node]) found[used++] = count + node;
      else if (size > 0) { for (let slot = first; slot < first + size; slot++) found[used++] = order[slot]; }
      else {
        stack[top++] = first;
        stack[top++] = first + 1;
      }
    }
    return found.subarray(0, used);
  }

  /** Gives the points these moments μ. */
  carry(own: Float64Array): void {
    const { moments, parents, count } = this;
    moments.fill(0).set(own);
    const addUp = (s: number): void => {
      for (let k = 0; k < 3; k++) moments[3 * parents[s] + k] += moments[3 * s + k];
    };
    for (let s = 0; s < count; s++) addUp(s);
    // Children follow their parents.
    for (let s = parents.length - 1; s > count; s--) addUp(s);
  }

  private sum(list: Int32Array, x: number, y: number, z: number): number {
    const { sources, moments } = this, blur = this.blur ** 2;
    let winding = 0;
    for (let n = 0; n < list.length; n++) {
      const s = list[n], dx = sources[4 * s] - x, dy = sources[4 * s + 1] - y, dz = sources[4 * s + 2] - z;
      const along = dx * moments[3 * s] + dy * moments[3 * s + 1] + dz * moments[3 * s + 2];
      winding += along * kernel(dx * dx + dy * dy + dz * dz, blur * sources[4 * s + 3]);
    }
    return winding;
  }

  windingAt(x: number, y: number, z: number): number {
    return this.sum(this.sourcesAt(x, y, z), x, y, z);
  }

  /** Aμ: the winding number at each point. */
  windings(): Float64Array {
    const { sources, lists } = this;
    return Float64Array.from(
      lists,
      (list, i) => this.sum(list, sources[4 * i], sources[4 * i + 1], sources[4 * i + 2]),
    );
  }

  /** Aᵀv, for a value at each point. */
  transposed(values: Float64Array): Float64Array {
    const { sources, lists, parents, count } = this;
    const blur = this.blur ** 2;
    const sums = new Float64Array(this.moments.length);
    for (let i = 0; i < count; i++) {
      const list = lists[i], x = sources[4 * i], y = sources[4 * i + 1], z = sources[4 * i + 2], value = values[i];
      for (let n = 0; n < list.length; n++) {
        const s = list[n], dx = sources[4 * s] - x, dy = sources[4 * s + 1] - y, dz = sources[4 * s + 2] - z;
        const weight = value * kernel(dx * dx + dy * dy + dz * dz, blur * sources[4 * s + 3]);
        sums[3 * s] += weight * dx;
        sums[3 * s + 1] += weight * dy;
        sums[3 * s + 2] += weight * dz;
      }
    }
    const handDown = (s: number): void => {
      for (let k = 0; k < 3; k++) sums[3 * s + k] += sums[3 * parents[s] + k];
    };
    for (let s = count + 1; s < parents.length; s++) handDown(s);
    for (let s = 0; s < count; s++) handDown(s);
    return sums.slice(0, 3 * count);
  }

  /** −∇w = Σ k μ + (k′/r)(μ·d) d at each point, with d = p − x. A point's own moment is left out, so that it can turn. */
  descents(): Float64Array {
    const { sources, lists, moments, count } = this, blur = this.blur ** 2, descents = new Float64Array(3 * count);
    for (let i = 0; i < count; i++) {
      const list = lists[i], x = sources[4 * i], y = sources[4 * i + 1], z = sources[4 * i + 2];
      let gx = 0, gy = 0, gz = 0;
      for (let n = 0; n < list.length; n++) {
        const s = list[n], dx = sources[4 * s] - x, dy = sources[4 * s + 1] - y, dz = sources[4 * s + 2] - z;
        if (s === i) continue;
        const squared = dx * dx + dy * dy + dz * dz, width = blur * sources[4 * s + 3], k = kernel(squared, width);
        const slope = -3 * k / (squared >= width ? squared : 2.5 * width - 1.5 * squared);
        const along = slope * (dx * moments[3 * s] + dy * moments[3 * s + 1] + dz * moments[3 * s + 2]);
        gx += k * moments[3 * s] + along * dx;
        gy += k * moments[3 * s + 1] + along * dy;
        gz += k * moments[3 * s + 2] + along * dz;
      }
      descents[3 * i] = gx;
      descents[3 * i + 1] = gy;
      descents[3 * i + 2] = gz;
    }
    return descents;
  }
}
