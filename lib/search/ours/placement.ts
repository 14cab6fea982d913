/**
 * Where to put an edit's apex. Its ball (p, r) takes Gauss–Newton steps on the energy, with r held to p's distance from
 * the surface. That distance has a ridge just where vertices belong, so each wall that a step meets is added to it as a
 * plane (Kelley's cutting planes).
 */
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { type Ball, centreOf } from "../../geometry/slab.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, dot, pointAt, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";

/** What is under this share of a radius, or of an element's price, is too small to matter. */
export const PRECISION = 0.01;

/** ½ xᵀ·hessian·x + gradient·x, for a step x of the ball. */
export interface Model {
  hessian: Ball[];
  gradient: Ball;
}

/** What one edit does to a term of the energy, as a function of its apex's ball. */
export interface Term {
  change(ball: Ball): number;
  /** Adds the term to a model about this ball. */
  linearise(ball: Ball, model: Model): void;
}

export interface Placement {
  ball: Ball;
  change: number;
}

/** The constraint row·x ≤ bound. It takes force·push off the step. */
interface Wall {
  row: Ball;
  bound: number;
  push: Ball;
  force: number;
}

const dot4 = (a: readonly number[], b: readonly number[]): number =>
  a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
const times = (rows: readonly number[][], x: Ball): Ball => rows.map((row) => dot4(row, x)) as Ball;
const closest = new Float64Array(4);

/** Gauss–Jordan elimination, which needs no pivoting on a positive definite matrix. A library's takes ten times as long. */
function inverted(matrix: readonly Ball[]): Ball[] {
  const rows = matrix.map((row): Ball => [...row]);
  for (let j = 0; j < 4; j++) {
    const pivot = rows[j], diagonal = pivot[j];
    pivot[j] = 1;
    for (let k = 0; k < 4; k++) pivot[k] /= diagonal;
    for (const row of rows) {
      if (row === pivot) continue;
      const factor = row[j];
      row[j] = 0;
      for (let k = 0; k < 4; k++) row[k] -= factor * pivot[k];
    }
  }
  return rows;
}

/** The largest ball at the end of a step from an inner point, or halfway to a wall in its way. Its contact is left in `closest`. */
export function ballAfter({ bvh }: Solid, from: Vec3, step: Vec3): Ball {
  const free = rayCaster(bvh)(...from, ...step, 1);
  const p = addScaled(from, step, free < 1 ? free / 2 : 1);
  return [...p, distanceToSurface(bvh, ...p, closest)];
}

/** Changes each wall's force in turn until the step keeps to them all (Hildreth's method). */
function constrain(step: Ball, walls: readonly Wall[], tolerance: number): void {
  for (let moved = Infinity, pass = 0; moved > tolerance && pass < 1 / PRECISION; pass++) {
    moved = 0;
    for (const wall of walls) {
      const { row, bound, push } = wall;
      const stiffness = dot4(row, push);
      const more = Math.max(-wall.force, (dot4(row, step) - bound) / stiffness);
      wall.force += more;
      for (let j = 0; j < 4; j++) step[j] -= more * push[j];
      moved += Math.abs(more * stiffness);
    }
  }
}

/** The inscribed ball that the terms' model prefers to `start`, if any. */
function improved(solid: Solid, start: Ball, terms: readonly Term[]): Ball | undefined {
  const hessian = start.map((): Ball => [0, 0, 0, 0]), gradient: Ball = [0, 0, 0, 0];
  for (const term of terms) term.linearise(start, { hessian, gradient });
  // Along a tube or a sheet nothing else holds the step back.
  const damping = PRECISION * hessian[3][3];
  if (!(damping > 0)) return undefined;
  for (let j = 0; j < 4; j++) hessian[j][j] += damping;
  const compliance = inverted(hessian);
  const wanted = times(compliance, gradient).map((x) => -x) as Ball;
  const from = centreOf(start), walls: Wall[] = [];
  let best: Ball | undefined, least = 0;
  // Four walls fix a ball.
  while (walls.length <= 4) {
    constrain(wanted, walls, PRECISION ** 2 * start[3]);
    const ball = ballAfter(solid, from, centreOf(wanted));
    const step = ball.map((x, j) => x - start[j]) as Ball;
    const value = dot4(step, times(hessian, step)) / 2 + dot4(gradient, step);
    if (value < least) [best, least] = [ball, value];
    if (step[3] > wanted[3] - PRECISION * start[3]) break;
    // r ≤ inward·(p − contact)
    const contact = pointAt(closest, 0), inward = unit(sub(centreOf(ball), contact));
    const row: Ball = [...scale(inward, -1), 1];
    walls.push({ row, bound: dot(inward, sub(from, contact)) - start[3], push: times(compliance, row), force: 0 });
  }
  return best;
}

export const changeOf = (terms: readonly Term[], ball: Ball): number =>
  terms.reduce((sum, term) => sum + term.change(ball), 0);

/** The starts, and the balls that up to `steps` steps from the best of them reach, by rising energy. */
export function placements(
  solid: Solid,
  terms: readonly Term[],
  starts: readonly Ball[],
  steps: number,
  most: number,
): Placement[] {
  const rated = (ball: Ball): Placement => ({ ball, change: changeOf(terms, ball) });
  const byChange = (a: Placement, b: Placement): number => a.change - b.change;
  const found = starts.map(rated).sort(byChange);
  for (let step = 0; step < steps; step++) {
    const [best] = found, from = centreOf(best.ball);
    const ball = improved(solid, best.ball, terms);
    if (!ball) break;
    // A step that pays is also tried twice as long, and one that does not half as long.
    const whole = rated(ball);
    const other = rated(
      ballAfter(solid, from, scale(sub(centreOf(ball), from), whole.change < best.change ? 2 : 1 / 2)),
    );
    found.push(whole, other);
    found.sort(byChange);
    // Stop if the step gained nothing, or if another as good would still leave the change above `most`.
    if (found[0] === best || 2 * found[0].change - best.change > most) break;
  }
  return found;
}
