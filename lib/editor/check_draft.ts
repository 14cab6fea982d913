/** Checks a draft that arrives as JSON, at the server or from storage. The page loads this, so it uses no library. */
import { InputError } from "../base/errors.ts";
import type { Simplex } from "../geometry/medial_mesh.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { type Draft, GREATEST_W, LEAST_W } from "./draft.ts";

/** Ten times the benchmark's largest skeleton. A draft at both limits still fits in a request. */
export const MOST_POINTS = 2000, MOST_JOINS = 10_000;

function checkPoint(value: unknown): Vec3 {
  const isCoordinate = (x: unknown): boolean => typeof x === "number" && Math.abs(x) <= 1e30;
  if (Array.isArray(value) && value.length === 3 && value.every(isCoordinate)) return value as Vec3;
  throw new InputError("a point must be three finite numbers");
}

function checkJoin(value: unknown, count: number): Simplex {
  const ascends = (v: number, k: number, all: number[]): boolean =>
    Number.isInteger(v) && v > (all[k - 1] ?? -1) && v < count;
  if (Array.isArray(value) && (value.length === 2 || value.length === 3) && value.every(ascends)) return value;
  throw new InputError("an edge or face must be two or three of the vertices, in ascending order");
}

export function checkDraft(value: unknown): Draft {
  const { mode, points, joins, w, pose } = (value ?? {}) as Record<string, unknown>;
  if ((mode !== "hand" && mode !== "sites") || !Array.isArray(points) || !Array.isArray(joins)) {
    throw new InputError("a draft needs a mode, points and joins");
  }
  if (points.length > MOST_POINTS || joins.length > MOST_JOINS) {
    throw new InputError(`the editor holds at most ${MOST_POINTS} vertices, and ${MOST_JOINS} edges and faces`);
  }
  if (mode === "sites" && joins.length > 0) throw new InputError("sites cannot be joined");
  if (typeof w !== "number" || !(w >= LEAST_W && w <= GREATEST_W)) {
    throw new InputError(`w must be a number from ${LEAST_W} to ${GREATEST_W}`);
  }
  if (pose !== undefined && !(mode === "hand" && Array.isArray(pose) && pose.length === points.length)) {
    throw new InputError("a pose needs a draft by hand, and a place for each of its points");
  }
  return {
    mode,
    points: points.map(checkPoint),
    joins: joins.map((join) => checkJoin(join, points.length)),
    w,
    ...pose && { pose: pose.map(checkPoint) },
  };
}
