/**
 * Decides which free ends of the burned axis are branches. Each burns on until it comes to a place where the solid
 * behind it is longer than it is wide. Rays measure that, so it depends on the shape and little on the axis's noise.
 */
import TinyQueue from "tinyqueue";
import type { MedialMesh } from "../../../geometry/medial_mesh.ts";
import { counting } from "../../../geometry/mesh.ts";
import type { Solid } from "../../../geometry/solid.ts";
import { distance, distanceAt, lerp, norm, pointAt, sub, unit, type Vec3 } from "../../../geometry/vector.ts";
import { neckAt } from "./section.ts";

/** A protrusion is somewhere this many half-widths from its end. A hemisphere and a square corner reach 1. */
const LEAST_LENGTH = 1.2;
/** Its tip stands this many from its end, if that is near: about the middle of a round end. */
const TIP_LENGTH = 1.35;
/** A place that the fire reached from the side, in fewer of its half-widths than this, is not probed. */
const LEAST_BURN = 0.9;
/** A tip is not drawn out into a point with less than this share of its radius. */
const TAPER = 0.5;
/** A step of the axis is probed this often in a half-width, and no more often than this in all. */
const PROBES_PER_WIDTH = 4, PROBES_PER_STEP = 16;
/** The rim of a rod's flat end sticks out of its ball by √2 − 1 radii. A protrusion does by more. */
const CORNER = 0.55;
/** Beside a ball of more than this many slacks, it is the protrusion's own radius that counts. */
const DWARFED = 7;
/** A tip stands this many of its protrusion's half-widths from the rest of the structure, or it is a thread beside that. */
const TIP_APART = 1.2;
/** A ball that a tip hardly sticks out of takes its place, if it is this many times as large. */
const LARGER = 1.15;
/** A tip with this share of the next ball's radius is a point of the skin, unless that ball is wider than its neck. */
const SKIN = 0.25;
/** Along a tube the balls differ only by noise, so the first with this share of the largest radius is taken. */
const AS_LARGE = 0.95;

/** The curves of the axis, as they burn from their ends. */
class Fuse {
  readonly standing: Uint8Array;
  /** The longest way from the surface to each vertex, the vertex before it, and the one at which it began. */
  private readonly lengths: Float64Array;
  private readonly before: Int32Array;
  private readonly origins: Uint32Array;
  /** For each end where the fire stopped, the half-width of its neck. */
  private readonly necks = new Map<number, number>();

  constructor(
    private readonly solid: Solid,
    private readonly axis: MedialMesh,
    private readonly neighbours: readonly number[][],
    private readonly widths: Float64Array,
    private readonly slack: number,
  ) {
    this.standing = new Uint8Array(widths.length).fill(1);
    this.lengths = widths.slice();
    this.before = new Int32Array(widths.length).fill(-1);
    this.origins = counting(widths.length);
  }

  private point(v: number): Vec3 {
    return pointAt(this.axis.positions, v);
  }

  private around(v: number): number[] {
    return this.neighbours[v].filter((u) => this.standing[u]);
  }

  /** How far a point is from the far side of a vertex's ball. */
  private reach(p: Vec3, origin: number): number {
    return distance(p, this.point(origin)) + this.axis.radii[origin];
  }

  /** As `neckAt`, for a point at or just past v, looking to where the fire came from. */
  private neckAt(p: Vec3, v: number, ratio: number): number | undefined {
    const { before, origins, widths, lengths } = this;
    const centre = this.point(origins[v]);
    let behind = v;
    while (before[behind] >= 0 && distance(p, this.point(behind)) < widths[v] / 2) behind = before[behind];
    const ways = [centre, this.point(behind)].map((q) => sub(q, p)).filter((way) => norm(way) > 0).map(unit);
    const length = Math.max(lengths[v] + distance(p, this.point(v)), this.reach(p, origins[v]));
    return neckAt(this.solid, p, { ways, centre, radius: this.axis.radii[origins[v]], length }, ratio, this.slack);
  }

  /** Whether a protrusion is passed on the step from v to u. */
  private protrudes(v: number, u: number): boolean {
    const { lengths, widths, slack } = this;
    const p = this.point(v), q = this.point(u);
    const step = distance(p, q);
    const count = Math.min(PROBES_PER_STEP, Math.ceil(PROBES_PER_WIDTH * step / Math.max(widths[v], slack)));
    for (let k = 0; k < count; k++) {
      const share = k / count;
      const width = widths[v] + share * (widths[u] - widths[v]);
      if (lengths[v] + share * step < width + (LEAST_BURN - 1) * Math.max(width, slack)) continue;
      const neck = this.neckAt(lerp(p, q, share), v, LEAST_LENGTH);
      if (neck === undefined) continue;
      this.necks.set(v, neck);
      return true;
    }
    return false;
  }

  /** Returns the ends at which the fire stopped. */
  burn(): number[] {
    const { standing, lengths, before, origins } = this;
    const degrees = this.neighbours.map(({ length }) => length);
    const ends = new TinyQueue<number>([], (u, v) => lengths[u] - lengths[v]);
    const tips: number[] = [];
    degrees.forEach((degree, v) => {
      if (degree === 1) ends.push(v);
    });
    for (let v = ends.pop(); v !== undefined; v = ends.pop()) {
      if (degrees[v] === 0) continue;
      const [u] = this.around(v);
      if (this.protrudes(v, u)) {
        tips.push(v);
        continue;
      }
      standing[v] = 0;
      // Straight from where it began, since the curve zigzags.
      const next = this.point(u), origin = origins[v];
      lengths[u] = Math.max(lengths[u], lengths[v], this.widths[origin] + distance(next, this.point(origin)));
      if (this.reach(next, origin) > this.reach(next, origins[u])) {
        before[u] = v;
        origins[u] = origin;
      }
      degrees[u]--;
      if (degrees[u] === 1) ends.push(u);
    }
    return tips;
  }

  /** Moves a tip to about the middle of its end. It goes out while the branch swells, which takes a neck into its head. */
  place(tip: number): void {
    const { before, standing, widths, axis: { positions, radii } } = this;
    if (!this.isTip(tip)) return;
    const way = this.wayFrom(tip).slice(0, -1);
    const firstFar = way.findIndex((v) => distanceAt(positions, tip, v) > widths[tip] / 2);
    const firstDeep = way.slice(0, firstFar).findIndex((v) => this.neckAt(this.point(v), v, TIP_LENGTH) !== undefined);
    const dropped = Math.max(firstDeep, 0);
    const end = way[dropped];
    for (const v of way.slice(0, dropped)) standing[v] = 0;
    // The end of a tube thinner than the slack would be seen edge on from a slack away.
    const isThinTube = (v: number): boolean =>
      radii[end] < this.slack && radii[v] > TAPER * radii[end] && this.reach(this.point(v), this.origins[v]) > radii[v];
    for (let v = end; before[v] >= 0; v = before[v]) {
      if (radii[before[v]] <= radii[v] && !isThinTube(before[v])) return;
      standing[before[v]] = 1;
    }
  }

  /** The standing vertices from a tip to the first junction, or to the other tip. */
  private wayFrom(tip: number): number[] {
    const way = [tip, ...this.around(tip)];
    for (let next = this.around(way.at(-1)!); next.length === 2; next = this.around(way.at(-1)!)) {
      way.push(next.find((u) => u !== way.at(-2))!);
    }
    return way;
  }

  private isTip(v: number): boolean {
    return this.standing[v] === 1 && this.around(v).length === 1;
  }

  private get tips(): number[] {
    return [...this.standing.keys()].filter((v) => this.isTip(v));
  }

  /** A curve with no junction is two branches that leave its largest ball. */
  private branchFrom(tip: number): number[] {
    const { radii } = this.axis;
    const way = this.wayFrom(tip);
    if (this.around(way.at(-1)!).length > 2) return way;
    const root = way.reduce((u, v) => radii[u] > radii[v] || (radii[u] === radii[v] && u < v) ? u : v);
    return way.slice(0, way.indexOf(root) + 1);
  }

  /** How far a tip's ball sticks out of another, as a share of how far a protrusion's must. */
  private sticksOut(tip: number, v: number): number {
    const { positions, radii } = this.axis;
    const out = distanceAt(positions, tip, v) + radii[tip] - radii[v];
    return out / (CORNER * Math.min(radii[v], Math.max(radii[tip], DWARFED * this.slack)));
  }

  /** Below 1 if a branch ends in one of the other balls, or in the same protrusion as another curve. */
  private escape(way: readonly number[], all: readonly number[]): number {
    const [tip] = way;
    const own = new Set(way.slice(0, -1));
    const apart = TIP_APART * (this.necks.get(tip) ?? this.widths[tip]);
    let least = Infinity;
    for (const v of all) {
      const share = Math.min(this.sticksOut(tip, v), distanceAt(this.axis.positions, tip, v) / apart);
      if (share < least && this.standing[v] && !own.has(v)) least = share;
    }
    return least;
  }

  /** Takes away the branches that end where the rest already reaches, the weakest first, so that of twins one stays. */
  dropStubs(): void {
    const all = [...this.standing.keys()].filter((v) => this.standing[v]);
    let { tips } = this;
    while (tips.length > 0) {
      const ways = tips.filter((v) => this.isTip(v)).map((v) => this.branchFrom(v));
      const stubs = ways.map((way) => ({ way, escape: this.escape(way, all) })).filter(({ escape }) => escape < 1);
      tips = [];
      for (const { way: [tip] } of stubs.sort((a, b) => a.escape - b.escape)) {
        const way = this.isTip(tip) ? this.branchFrom(tip) : [];
        if (way.length < 2 || this.escape(way, all) >= 1) continue;
        // The root stays, and may now be a tip itself.
        tips.push(way.pop()!);
        for (const v of way) this.standing[v] = 0;
      }
    }
  }

  /** Draws each tip back to the largest ball that all but holds it: the middle of a round end, and not a point of its skin. */
  trimTips(): void {
    const { radii } = this.axis;
    for (const tip of this.tips) {
      const way = this.isTip(tip) ? this.wayFrom(tip) : [];
      // The rim of a flat end may be joined to a ball some way back.
      const isSkin = (u: number): boolean =>
        radii[tip] < SKIN * radii[u] && radii[u] < LARGER * (this.necks.get(tip) ?? 0) && u === way[1];
      const holds = (u: number): boolean => radii[u] > LARGER * radii[tip] && (this.sticksOut(tip, u) < 1 || isSkin(u));
      const holders = way.filter(holds);
      if (holders.length === 0) continue;
      const largest = Math.max(...holders.map((u) => radii[u]));
      const end = way.findIndex((u) => holds(u) && radii[u] > AS_LARGE * largest);
      for (const v of way.slice(0, end)) this.standing[v] = 0;
    }
  }
}

/** Whether each vertex stands, once the ends of a graph on the axis have burned back to its protrusions. */
export function protrusions(
  solid: Solid,
  axis: MedialMesh,
  neighbours: readonly number[][],
  widths: Float64Array,
  slack: number,
): Uint8Array {
  const fuse = new Fuse(solid, axis, neighbours, widths, slack);
  const tips = fuse.burn();
  fuse.dropStubs();
  for (const tip of tips) fuse.place(tip);
  fuse.trimTips();
  return fuse.standing;
}
