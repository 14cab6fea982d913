/** Cuts a triangle along its seams, and keeps the cells that lie outside every triangle that bounds them. */
import earcut from "earcut";
import { nextHalfedge, previousHalfedge, triangleAt } from "../mesh.ts";
import { areaNormal, cross, dot, scale, sub, type Vec3 } from "../vector.ts";
import type { Seams } from "./seams.ts";

type Vec2 = [number, number];

/** A step from one point of the triangle to the next. */
interface Arc {
  from: number;
  angle: number;
  /** What lies on its left. */
  left: "exposed" | "covered" | "beyond";
  onRim: boolean;
  twin?: Arc;
  next?: Arc;
  isWalked: boolean;
}

interface Loop {
  points: number[];
  flat: Vec2[];
  area: number;
  exposed: boolean;
  isHole: boolean;
}

const turn = (a: Vec2, b: Vec2, c: Vec2): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

function surrounds(polygon: readonly Vec2[], p: Vec2): boolean {
  return polygon.reduce((inside, a, k) => {
    const b = polygon[(k + 1) % polygon.length];
    return inside !== ((a[1] > p[1]) !== (b[1] > p[1]) && turn(a, b, p) * (b[1] - a[1]) > 0);
  }, false);
}

/** A triangle's plane, in the coordinates that put its corners at (0, 0), (1, 0) and (0, 1). */
class Drawing {
  private readonly origin: Vec3;
  private readonly normal: Vec3;
  private readonly axes: [Vec3, Vec3];
  private readonly leaving = new Map<number, Arc[]>();
  private readonly arcs: Arc[] = [];

  constructor(private readonly seams: Seams, private readonly t: number) {
    const [a, b, c] = seams.corners(t), normal = areaNormal(a, b, c), inverse = 1 / dot(normal, normal);
    this.origin = a;
    this.normal = normal;
    this.axes = [scale(cross(sub(c, a), normal), inverse), scale(cross(normal, sub(b, a)), inverse)];
    this.drawRim();
    this.drawSeams();
  }

  private along(direction: Vec3): Vec2 {
    return [dot(this.axes[0], direction), dot(this.axes[1], direction)];
  }

  private place(v: number): Vec2 {
    const { origin, axes } = this, p = this.seams.point(v), first = axes[0], second = axes[1];
    const x = p[0] - origin[0], y = p[1] - origin[1], z = p[2] - origin[2];
    return [first[0] * x + first[1] * y + first[2] * z, second[0] * x + second[1] * y + second[2] * z];
  }

  private arc(from: number, angle: number, left: Arc["left"], onRim: boolean): Arc {
    const arc: Arc = { from, angle, left, onRim, twin: undefined, next: undefined, isWalked: false };
    const others = this.leaving.get(from);
    if (others) others.push(arc);
    else this.leaving.set(from, [arc]);
    this.arcs.push(arc);
    return arc;
  }

  /** Draws a straight line through some points between its ends. */
  private line(start: number, between: number[], end: number, [dx, dy]: Vec2, onRim: boolean): void {
    const advance = (v: number): number => {
      const [x, y] = this.place(v);
      return x * dx + y * dy;
    };
    const points = [start, ...between.sort((u, v) => advance(u) - advance(v)), end];
    const angle = Math.atan2(dy, dx), backAngle = Math.atan2(-dy, -dx);
    for (let k = 1; k < points.length; k++) {
      const forth = this.arc(points[k - 1], angle, "exposed", onRim);
      const back = this.arc(points[k], backAngle, onRim ? "beyond" : "covered", onRim);
      forth.twin = back;
      back.twin = forth;
    }
  }

  private drawRim(): void {
    const { seams, t } = this, corners = triangleAt(seams.soup.triangles, t);
    const ends: number[] = [];
    for (const { start, end } of seams.on.get(t)!) ends.push(start, end);
    const directions: Vec2[] = [[1, 0], [-1, 1], [0, -1]];
    corners.forEach((u, k) => {
      const v = corners[(k + 1) % 3];
      const between = ends.filter((point, i) => seams.isOnSide(point, u, v) && ends.indexOf(point) === i);
      this.line(u, between, v, directions[k], true);
    });
  }

  private drawSeams(): void {
    const { seams, t } = this, list = seams.on.get(t)!, junctions = list.map((): number[] => []);
    const ends = list.map(({ start, end }) => [this.place(start), this.place(end)]);
    list.forEach((first, i) => {
      const a = ends[i][0], b = ends[i][1];
      for (let j = i + 1; j < list.length; j++) {
        const second = list[j], c = ends[j][0], d = ends[j][1];
        if (turn(a, b, c) * turn(a, b, d) >= 0 || turn(c, d, a) * turn(c, d, b) >= 0) continue;
        if ([first.start, first.end].some((v) => v === second.start || v === second.end)) continue;
        const junction = seams.junction(t, first, second);
        junctions[i].push(junction);
        junctions[j].push(junction);
      }
      // The planes give the direction of a seam, however short it is.
      const direction = cross(areaNormal(...seams.corners(first.other)), this.normal);
      this.line(first.start, junctions[i], first.end, this.along(direction), false);
    });
  }

  /** The outlines of the cells, counter-clockwise, and of the islands in them, clockwise. */
  loops(): Loop[] {
    for (const arcs of this.leaving.values()) {
      arcs.sort((p, q) => p.angle - q.angle);
      arcs.forEach((arc, k) => arc.twin!.next = arcs.at(k - 1));
    }
    const loops: Loop[] = [];
    for (const first of this.arcs) {
      if (first.isWalked) continue;
      const arcs: Arc[] = [];
      for (let arc = first; !arc.isWalked; arc = arc.next!) {
        arc.isWalked = true;
        arcs.push(arc);
      }
      if (arcs.some(({ left }) => left === "beyond")) continue;
      const points = arcs.map(({ from }) => from), flat = points.map((v) => this.place(v));
      const area = flat.reduce((sum, p, k) => sum + turn(flat[0], p, flat[(k + 1) % flat.length]), 0);
      const exposed = arcs.every(({ left }) => left === "exposed");
      loops.push({ points, flat, area, exposed, isHole: area <= 0 && !arcs.some(({ onRim }) => onRim) });
    }
    return loops;
  }
}

const sideIn = (corners: readonly number[], from: number, to: number): number =>
  corners.findIndex((i, h) => i === from && corners[nextHalfedge(h)] === to);

/** Puts back the points of a ring that earcut passed over because they lie on a straight line. Neighbours need them. */
function restoreStraights(corners: number[], first: number, count: number): void {
  const at = (k: number): number => first + k % count;
  for (let k = 0; k < count; k++) {
    if (sideIn(corners, at(k), at(k + 1)) >= 0) continue;
    for (let steps = 2; steps < count; steps++) {
      const h = sideIn(corners, at(k), at(k + steps));
      if (h < 0) continue;
      const apex = corners[previousHalfedge(h)];
      corners[nextHalfedge(h)] = at(k + 1);
      for (let j = k + 1; j < k + steps; j++) corners.push(at(j), at(j + 1), apex);
      break;
    }
  }
}

function triangulated(outline: Loop, holes: readonly Loop[]): number[] {
  const rings = [outline, ...holes], points = rings.flatMap((ring) => ring.points);
  if (points.length === 3) return points;
  const flat = rings.flatMap((ring) => ring.flat);
  let start = 0;
  const starts = rings.map((ring) => start += ring.points.length).slice(0, -1);
  const corners = earcut(flat.flat(), starts);
  // Earcut leaves out what rounding has flattened, which would open the surface. A fan is as good there.
  if (holes.length === 0 && corners.length !== 3 * (points.length - 2)) {
    return points.slice(2).flatMap((v, k) => [points[0], points[k + 1], v]);
  }
  const turning = corners.reduce(
    (sum, i, h) => h % 3 ? sum : sum + turn(flat[i], flat[corners[h + 1]], flat[corners[h + 2]]),
    0,
  );
  if (holes.length === 0 ? sideIn(corners, 0, 1) < 0 : turning < 0) corners.reverse();
  if (corners.length !== 3 * (points.length + 2 * holes.length - 2)) {
    for (const [k, ring] of rings.entries()) restoreStraights(corners, starts[k - 1] ?? 0, ring.points.length);
  }
  return corners.map((i) => points[i]);
}

/** The triangles of the cells of a crossed triangle that may be on the union's boundary. */
export function exposedCells(seams: Seams, t: number): number[] {
  const loops = new Drawing(seams, t).loops();
  if (!loops.some(({ exposed, isHole }) => exposed && !isHole)) return [];
  const outlines = loops.filter(({ isHole }) => !isHole).sort((p, q) => p.area - q.area);
  const holes = Map.groupBy(
    loops.filter(({ isHole }) => isHole),
    ({ points, flat }) => outlines.find((cell) => !cell.points.includes(points[0]) && surrounds(cell.flat, flat[0])),
  );
  return outlines.flatMap((outline) => {
    const own = holes.get(outline) ?? [];
    return [outline, ...own].every(({ exposed }) => exposed) ? triangulated(outline, own) : [];
  });
}
