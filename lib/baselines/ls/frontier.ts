/** A set of points that gives up its nearest to a slowly moving centre, without looking at all of them each time. */
import { length3 } from "../../geometry/vector.ts";

/** The shortlist reaches this share of the way from the nearest point's distance to the mean distance. */
const SHORTLIST_SHARE = 0.3;

export class Frontier {
  size = 0;
  /** The first `listed` members are those that lay within `reach` of `anchor`, an earlier centre. */
  readonly members: Int32Array;
  private readonly xyz: Float64Array;
  private readonly distances: Float64Array;
  private readonly anchor = new Float64Array(3);
  private listed = 0;
  private reach = -1;

  constructor(private readonly positions: Float64Array) {
    this.members = new Int32Array(positions.length / 3);
    this.distances = new Float64Array(positions.length / 3);
    this.xyz = new Float64Array(positions.length);
  }

  clear(): void {
    this.size = this.listed = 0;
    this.reach = -1;
  }

  private put(slot: number, v: number): void {
    const { xyz, positions } = this;
    this.members[slot] = v;
    xyz[3 * slot] = positions[3 * v];
    xyz[3 * slot + 1] = positions[3 * v + 1];
    xyz[3 * slot + 2] = positions[3 * v + 2];
  }

  private list(slot: number): void {
    const v = this.members[slot];
    this.put(slot, this.members[this.listed]);
    this.put(this.listed++, v);
  }

  add(v: number): void {
    const { positions: p, anchor } = this;
    this.put(this.size++, v);
    const away = length3(p[3 * v] - anchor[0], p[3 * v + 1] - anchor[1], p[3 * v + 2] - anchor[2]);
    if (away <= this.reach) this.list(this.size - 1);
  }

  private relist(centre: Float64Array): void {
    const { xyz, distances, size } = this, x = centre[0], y = centre[1], z = centre[2];
    let least = Infinity, sum = 0;
    for (let slot = 0; slot < size; slot++) {
      sum += distances[slot] = length3(xyz[3 * slot] - x, xyz[3 * slot + 1] - y, xyz[3 * slot + 2] - z);
      if (distances[slot] < least) least = distances[slot];
    }
    const reach = this.reach = least + SHORTLIST_SHARE * Math.max(sum / size - least, 0);
    for (let k = 0; k < 3; k++) this.anchor[k] = centre[k];
    this.listed = 0;
    for (let slot = 0; slot < size; slot++) if (distances[slot] <= reach) this.list(slot);
  }

  /** The slot of the nearest listed member, or −1 if one off the list could be nearer. */
  private nearestListed(centre: Float64Array): number {
    const { xyz, anchor, listed } = this, x = centre[0], y = centre[1], z = centre[2];
    let nearest = -1, least = Infinity;
    for (let slot = 0; slot < listed; slot++) {
      const dx = xyz[3 * slot] - x, dy = xyz[3 * slot + 1] - y, dz = xyz[3 * slot + 2] - z;
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared >= least) continue;
      least = squared;
      nearest = slot;
    }
    return Math.sqrt(least) + length3(x - anchor[0], y - anchor[1], z - anchor[2]) <= this.reach ? nearest : -1;
  }

  takeNearest(centre: Float64Array): number {
    let slot = this.nearestListed(centre);
    if (slot < 0) {
      this.relist(centre);
      slot = this.nearestListed(centre);
    }
    const v = this.members[slot];
    this.put(slot, this.members[--this.listed]);
    this.put(this.listed, this.members[--this.size]);
    return v;
  }
}
