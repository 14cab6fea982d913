/** Cuts a triangle along its seams, and keeps the cells that lie outside every triangle that bounds them. */
import earcut from "earcut";
import { nextHalfedge, previousHalfedge } from "../mesh.ts";
import { Drawing, type Loop } from "./drawing.ts";
import type { Seams } from "./seams.ts";

/** Twice the area of the triangle of points i and j of a flat list, and x, y. */
const turn = (flat: readonly number[], i: number, j: number, x: number, y: number): number =>
  (flat[2 * j] - flat[2 * i]) * (y - flat[2 * i + 1]) - (flat[2 * j + 1] - flat[2 * i + 1]) * (x - flat[2 * i]);

function surrounds(drawing: Drawing, cell: Loop, hole: Loop): boolean {
  const { points, flat } = drawing.trace(cell), { points: [first], flat: [x, y] } = drawing.trace(hole);
  return !points.includes(first) && points.reduce((inside, _, i) => {
    const j = (i + 1) % points.length, from = flat[2 * i + 1], to = flat[2 * j + 1];
    return inside !== ((from > y) !== (to > y) && turn(flat, i, j, x, y) * (to - from) > 0);
  }, false);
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

/** Twice the area of some triangles, less that of any that run clockwise. */
function turning(flat: readonly number[], corners: readonly number[]): number {
  let sum = 0;
  for (let h = 0; h < corners.length; h += 3) {
    sum += turn(flat, corners[h], corners[h + 1], flat[2 * corners[h + 2]], flat[2 * corners[h + 2] + 1]);
  }
  return sum;
}

function triangulated(drawing: Drawing, outline: Loop, holes: readonly Loop[]): number[] {
  const { points, flat } = drawing.trace(outline), starts: number[] = [];
  for (const hole of holes) {
    starts.push(points.length);
    drawing.trace(hole, points, flat);
  }
  if (points.length === 3) return points;
  const corners = earcut(flat, starts);
  // Earcut leaves out what rounding has flattened, which would open the surface. A fan is as good there.
  if (holes.length === 0 && corners.length !== 3 * (points.length - 2)) {
    return points.slice(2).flatMap((v, k) => [points[0], points[k + 1], v]);
  }
  if (holes.length === 0 ? sideIn(corners, 0, 1) < 0 : turning(flat, corners) < 0) corners.reverse();
  if (corners.length !== 3 * (points.length + 2 * holes.length - 2)) {
    for (const [k, first] of [0, ...starts].entries()) {
      restoreStraights(corners, first, (starts[k] ?? points.length) - first);
    }
  }
  return corners.map((i) => points[i]);
}

/** Returns a function that gives the triangles of the cells of a crossed triangle that may be on the union's boundary. */
export function cellCutter(seams: Seams): (t: number) => number[] {
  const drawing = new Drawing(seams);
  return (t): number[] => {
    const loops = drawing.draw(t), corners: number[] = [];
    if (!loops.some(({ exposed, isHole }) => exposed && !isHole)) return corners;
    const holes = loops.filter(({ isHole }) => isHole);
    // A hole belongs to the least cell round it, exposed or not.
    const cells = loops.filter(({ exposed, isHole }) => !isHole && (exposed || holes.length > 0));
    if (cells.length > 1) cells.sort((p, q) => p.area - q.area);
    const hosts = holes.map((hole) => cells.find((cell) => surrounds(drawing, cell, hole)));
    for (const cell of cells) {
      const own = holes.filter((_, k) => hosts[k] === cell);
      if (!cell.exposed || own.some(({ exposed }) => !exposed)) continue;
      for (const v of triangulated(drawing, cell, own)) corners.push(v);
    }
    return corners;
  };
}
