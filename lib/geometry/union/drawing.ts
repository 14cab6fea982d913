/**
 * A triangle's rim and seams as a planar graph, in the coordinates that put its corners at (0, 0), (1, 0) and (0, 1).
 * A union draws up to a million of them, so one drawing is used again and again, and its lists only grow.
 */
import { cross, dot, scale, sub, type Vec3 } from "../vector.ts";
import type { Seam, Seams } from "./seams.ts";

/** The outline of a cell, counter-clockwise, or of an island in one, clockwise. */
export interface Loop {
  /** Its first arc. */
  start: number;
  area: number;
  /** Whether it is outside every triangle that bounds it. */
  exposed: boolean;
  isHole: boolean;
}

/** The directions of the rim's three sides. */
const SIDE_X = [1, -1, 0], SIDE_Y = [0, 1, -1];

/**
 * Its nodes are the points of the seams that lie in this triangle. Arcs come in pairs, an even one with the exposed
 * side on its left and the next one back. Those of the rim come first.
 */
export class Drawing {
  private origin: Vec3 = [0.5, 0.5, 0.5];
  private axes: [Vec3, Vec3] = [this.origin, this.origin];
  private nodeCount = 0;
  private arcCount = 0;
  private rimCount = 0;
  /** For each node: its point, its coordinates, and the arc that leaves it at the least angle. */
  private readonly points: number[] = [];
  private readonly xs: number[] = [];
  private readonly ys: number[] = [];
  private readonly firstArcs: number[] = [];
  /** The node of each point, unless `points` says otherwise. */
  private nodes = new Int32Array(0);
  /** For each arc: the node that it leaves, its angle, the next arc round that node or −1, and the next of its loop. */
  private readonly tails: number[] = [];
  private readonly angles: number[] = [];
  private readonly around: number[] = [];
  private readonly onward: number[] = [];
  private readonly isWalked: boolean[] = [];

  constructor(private readonly seams: Seams) {}

  /** Draws triangle t in place of the last, and gives the loops within its rim. */
  draw(t: number): Loop[] {
    const { seams } = this, [a, b, c] = seams.corners(t), list = seams.on[t]!;
    const normal = seams.normalOf(t), inverse = 1 / dot(normal, normal);
    this.origin = a;
    this.axes = [scale(cross(sub(c, a), normal), inverse), scale(cross(normal, sub(b, a)), inverse)];
    this.nodeCount = this.arcCount = 0;
    this.drawRim(t, list);
    this.rimCount = this.arcCount;
    this.drawSeams(t, list, normal);
    this.linkArcs();
    return this.loops();
  }

  /** The points of a loop, and x and y of each. */
  trace({ start }: Loop, points: number[] = [], flat: number[] = []): { points: number[]; flat: number[] } {
    let arc = start;
    do {
      const node = this.tails[arc];
      points.push(this.points[node]);
      flat.push(this.xs[node], this.ys[node]);
      arc = this.onward[arc];
    } while (arc !== start);
    return { points, flat };
  }

  private nodeAt(v: number): number {
    if (v >= this.nodes.length) this.nodes = new Int32Array(this.nodes.buffer.transfer(8 * (v + 1)));
    if (this.nodes[v] < this.nodeCount && this.points[this.nodes[v]] === v) return this.nodes[v];
    const { origin, axes } = this, p = this.seams.point(v), first = axes[0], second = axes[1];
    const x = p[0] - origin[0], y = p[1] - origin[1], z = p[2] - origin[2];
    const node = this.nodes[v] = this.nodeCount++;
    this.points[node] = v;
    this.xs[node] = first[0] * x + first[1] * y + first[2] * z;
    this.ys[node] = second[0] * x + second[1] * y + second[2] * z;
    this.firstArcs[node] = -1;
    return node;
  }

  private turn(a: number, b: number, c: number): number {
    const { xs, ys } = this;
    return (xs[b] - xs[a]) * (ys[c] - ys[a]) - (ys[b] - ys[a]) * (xs[c] - xs[a]);
  }

  private addArc(tail: number, angle: number): void {
    const { around, angles } = this, arc = this.arcCount++;
    let before = -1, after = this.firstArcs[tail];
    while (after >= 0 && !(angles[after] > angle)) {
      before = after;
      after = around[after];
    }
    this.tails[arc] = tail;
    this.onward[arc] = arc;
    this.isWalked[arc] = false;
    angles[arc] = angle;
    around[arc] = after;
    if (before < 0) this.firstArcs[tail] = arc;
    else around[before] = arc;
  }

  /** Draws a straight line, in the direction dx, dy, through some nodes between its ends. */
  private line(start: number, between: number[], end: number, dx: number, dy: number): void {
    const { xs, ys } = this, angle = Math.atan2(dy, dx), backAngle = Math.atan2(-dy, -dx);
    // An insertion sort: there are seldom more than three.
    for (let i = 1; i < between.length; i++) {
      const node = between[i], advance = xs[node] * dx + ys[node] * dy;
      let k = i;
      for (; k > 0 && xs[between[k - 1]] * dx + ys[between[k - 1]] * dy > advance; k--) between[k] = between[k - 1];
      between[k] = node;
    }
    for (let k = 0; k <= between.length; k++) {
      this.addArc(k === 0 ? start : between[k - 1], angle);
      this.addArc(k === between.length ? end : between[k], backAngle);
    }
  }

  private drawRim(t: number, list: readonly Seam[]): void {
    const { seams } = this, { triangles } = seams.soup;
    for (let k = 0; k < 3; k++) {
      const u = triangles[3 * t + k], v = triangles[3 * t + (k + 1) % 3], between: number[] = [];
      for (let i = 0; i < 2 * list.length; i++) {
        const point = i % 2 === 0 ? list[i >> 1].start : list[i >> 1].end;
        if (seams.isOnSide(point, u, v) && !between.includes(this.nodeAt(point))) between.push(this.nodeAt(point));
      }
      this.line(this.nodeAt(u), between, this.nodeAt(v), SIDE_X[k], SIDE_Y[k]);
    }
  }

  private drawSeams(t: number, list: readonly Seam[], normal: Vec3): void {
    const { seams, axes } = this, junctions: number[][] = [], ends: number[] = [];
    for (const { start, end } of list) {
      ends.push(this.nodeAt(start), this.nodeAt(end));
      junctions.push([]);
    }
    for (let i = 0; i < list.length; i++) {
      const a = ends[2 * i], b = ends[2 * i + 1];
      for (let j = i + 1; j < list.length; j++) {
        const c = ends[2 * j], d = ends[2 * j + 1];
        if (a === c || a === d || b === c || b === d) continue;
        if (this.turn(a, b, c) * this.turn(a, b, d) >= 0 || this.turn(c, d, a) * this.turn(c, d, b) >= 0) continue;
        const junction = this.nodeAt(seams.junction(t, list[i], list[j]));
        junctions[i].push(junction);
        junctions[j].push(junction);
      }
      // The planes give the direction of a seam, however short it is.
      const direction = cross(seams.normalOf(list[i].other), normal);
      this.line(a, junctions[i], b, dot(axes[0], direction), dot(axes[1], direction));
    }
  }

  /** An arc that comes to a node goes on by the next one clockwise from its way back. */
  private linkArcs(): void {
    const { around, onward } = this;
    for (let node = 0; node < this.nodeCount; node++) {
      const first = this.firstArcs[node];
      let arc = first;
      for (; around[arc] >= 0; arc = around[arc]) onward[around[arc] ^ 1] = arc;
      onward[first ^ 1] = arc;
    }
  }

  private loops(): Loop[] {
    const { tails, onward, isWalked, rimCount } = this, loops: Loop[] = [];
    for (let start = 0; start < this.arcCount; start++) {
      if (isWalked[start]) continue;
      let area = 0, exposed = true, onRim = false, isBeyond = false;
      for (let arc = start; !isWalked[arc]; arc = onward[arc]) {
        isWalked[arc] = true;
        area += this.turn(tails[start], tails[arc], tails[onward[arc]]);
        exposed &&= arc % 2 === 0;
        onRim ||= arc < rimCount;
        isBeyond ||= arc < rimCount && arc % 2 === 1;
      }
      if (!isBeyond) loops.push({ start, area, exposed, isHole: area <= 0 && !onRim });
    }
    return loops;
  }
}
