import { OptionError } from "../../base/errors.ts";

/** The number of points in a flat list. The bound keeps the squares of squared distances finite. */
export function countPoints(points: ArrayLike<number>): number {
  let isList = points?.length % 3 === 0;
  for (let i = 0; isList && i < points.length; i++) {
    isList = typeof points[i] === "number" && Math.abs(points[i]) <= 1e32;
  }
  if (!isList) throw new OptionError("points must be one flat list of finite numbers: x, y and z of each");
  return points.length / 3;
}
