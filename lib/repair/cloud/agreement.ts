/** How well a solid and its cloud agree, measured both ways. */
import { median } from "simple-statistics";
import { ShapeError } from "../../base/errors.ts";
import { counted, percent } from "../../base/words.ts";
import type { Frame } from "../../geometry/frame.ts";
import { bounds, type Mesh, shells, triangleCorners, volumeOf } from "../../geometry/mesh.ts";
import { buildBvh, buildPointBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { addScaled, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { pointsOver, pointText, sum } from "../draft.ts";
import { SAMPLES } from "../tolerances.ts";
import type { Spaced } from "./spacing.ts";

const MOST_MEASURED = 100_000;
/** In spacings: a point this far from the solid is left out of it, and surface this far from the points is a guess. */
const FAR = 2.5;
/** Shares of the surface that are guessed. A hemisphere's cap is a third. */
const WORTH_A_WARNING = 0.01, MOST_GUESSED = 0.25;
/** If half the points are farther from the solid than this share of its longest side, they are not a surface's. */
const MOST_SCATTER = 0.015;

interface Gap {
  at: Vec3;
  length: number;
}

const widest = (gaps: Gap[]): Gap => gaps.reduce((most, gap) => gap.length > most.length ? gap : most);

function gapsFromPoints(solid: Mesh, points: Float64Array): Gap[] {
  const bvh = buildBvh(solid), count = points.length / 3, measured = Math.min(count, MOST_MEASURED);
  return Array.from({ length: measured }, (_, i) => {
    const at = pointAt(points, Math.floor(i * count / measured));
    return { at, length: distanceToSurface(bvh, ...at) };
  });
}

/** In the spacing of the nearest point. */
function gapsFromSolid(solid: Mesh, { points, spacings, finest }: Spaced): Gap[] {
  const bvh = buildPointBvh(points), closest = new Float64Array(4);
  return pointsOver(solid, SAMPLES).map((at) => {
    const length = distanceToSurface(bvh, ...at, closest);
    return { at, length: length / Math.max(spacings[closest[3]], finest) };
  });
}

/** `points` is the whole cloud. All geometry is in `frame`, and messages give the file's coordinates. */
export function agreement(
  solid: Mesh,
  points: Float64Array,
  fitted: Spaced,
  frame: Frame,
  name: string,
): { repairs: string[]; warnings: string[] } {
  const refusal = (cause: string): ShapeError =>
    new ShapeError(`${name}: the cloud encloses nothing: ${cause}; it must cover a whole closed surface`);
  if (!(volumeOf(solid) > 0)) throw refusal("no solid fits its points");
  const guessed = gapsFromSolid(solid, fitted).filter(({ length }) => length > FAR), share = guessed.length / SAMPLES;
  if (share > MOST_GUESSED) {
    throw refusal(
      `it is open, as a scan from one side is, and ${percent(share)} of a solid's surface would have no points`,
    );
  }
  const gaps = gapsFromPoints(solid, points);
  const lengths = gaps.map(({ length }) => length);
  const { size } = bounds(solid.positions);
  if (median(lengths) > MOST_SCATTER * size) throw refusal("its points are scattered through a volume");
  const spacing = Math.max(median([...fitted.spacings]), fitted.finest);
  const far = gaps.filter(({ length }) => length > FAR * spacing);
  const place = (p: Vec3): string => pointText(addScaled(frame.origin, p, frame.unit));
  const warnings: string[] = [];
  if (far.length > 0) {
    warnings.push(
      `${percent(far.length / gaps.length)} of the points are strays or in parts too sparse to be solid, ` +
        `and were left out; the farthest is at ${place(widest(far).at)}`,
    );
  }
  if (share > WORTH_A_WARNING) {
    const at = place(widest(guessed).at);
    warnings.push(`${percent(share)} of the surface is a guess, where points are missing or too sparse, as at ${at}`);
  }
  const parts = shells(solid).filter(({ volume }) => volume > 0).sort((a, b) => b.volume - a.volume);
  if (parts.length > 1) {
    const at = place(triangleCorners(solid, parts[1].triangles[0])[0]);
    warnings.push(
      `the solid is in ${parts.length} parts, the second largest at ${at}; a thin link breaks where its points are sparse`,
    );
  }
  const [mean, greatest] = [sum(lengths) / lengths.length, widest(gaps).length].map((x) => percent(x / size));
  const distances = `${mean} of its longest side from it on average and ${greatest} at most`;
  return { repairs: [`made a solid of ${counted(points.length / 3, "point")}, which lie ${distances}`], warnings };
}
