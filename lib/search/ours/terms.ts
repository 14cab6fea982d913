/** The terms of the energy that need no samples: what holds a skeleton taut and in place, and the user's own. */
import { sidesOf } from "../../geometry/complex.ts";
import { edgeKey, type Simplex } from "../../geometry/medial_mesh.ts";
import { type Ball, centreOf } from "../../geometry/slab.ts";
import { distance, pointAt } from "../../geometry/vector.ts";
import { type EnergyTerm, termValue } from "../energy.ts";
import type { ErodedAxis } from "./erosion.ts";
import { type Model, PRECISION, type Term } from "./placement.ts";
import type { Anchor, Edit, Skeleton } from "./skeleton.ts";

const total = <T>(list: readonly T[], value: (item: T) => number): number =>
  list.reduce((sum, item) => sum + value(item), 0);

/**
 * For each vertex, an anchor of weight / w for each curve that ends, forks or joins a sheet there. Inside a trunk a limb's
 * curve adds nothing to the envelope, so without anchors its junction would slide, and tips would hook into corners.
 */
export function anchorsOf({ positions, edges, faceCounts, widths }: ErodedAxis, weight: number): Anchor[][] {
  const degrees = new Int32Array(widths.length), curves = degrees.slice();
  edges.forEach((v, end) => {
    degrees[v]++;
    if (faceCounts[end >> 1] === 0) curves[v]++;
  });
  return Array.from(widths, (width, v) => {
    const isPlain = curves[v] === 0 || (curves[v] === 2 && degrees[v] === 2);
    return isPlain ? [] : [{ point: pointAt(positions, v), weight: weight * curves[v] / width }];
  });
}

export const anchorCost = (anchors: readonly Anchor[], ball: Ball): number =>
  total(anchors, ({ point, weight }) => weight * distance(point, centreOf(ball)) ** 2);

function addAnchor({ point, weight }: Anchor, ball: Ball, { hessian, gradient }: Model): void {
  for (let j = 0; j < 3; j++) {
    gradient[j] += 2 * weight * (ball[j] - point[j]);
    hessian[j][j] += 2 * weight;
  }
}

export function anchorTerm({ origins, anchors }: Edit): Term {
  const before = total(origins, (origin) => anchorCost(origin.anchors, origin.ball));
  return {
    change: (ball) => anchorCost(anchors, ball) - before,
    linearise: (ball, model) => anchors.forEach((anchor) => addAnchor(anchor, ball, model)),
  };
}

/** An edge, and the share of a tube that the envelope has round it: all on a curve, and half on the rim of a sheet. */
interface Tube {
  ends: Simplex;
  share: number;
}

export function tubesOf(facets: readonly Simplex[]): Tube[] {
  const tubes = new Map<number, Tube>();
  for (const s of facets) {
    for (const ends of s.length === 3 ? sidesOf(s) : s.length === 2 ? [s] : []) {
      const key = edgeKey(ends[0], ends[1]);
      tubes.set(key, { ends, share: tubes.has(key) ? 0 : 1 / (s.length - 1) });
    }
  }
  return [...tubes.values()].filter(({ share }) => share > 0);
}

/** ∫ r² ds along an edge. */
const tubeSize = (a: Ball, b: Ball): number =>
  distance(centreOf(a), centreOf(b)) * (a[3] ** 2 + a[3] * b[3] + b[3] ** 2) / 3;

/** A vertex must not lower the tension by leaving the middle, so its radius counts as at least the axis's. */
const swollen = (ball: Ball, radius: number): Ball => ball[3] < radius ? [ball[0], ball[1], ball[2], radius] : ball;
const endAt = ({ balls, sources }: Skeleton, v: number): Ball => swollen(balls[v], sources[v].radius);

export const tubeCost = (tubes: readonly Tube[], skeleton: Skeleton): number =>
  total(tubes, ({ ends: [a, b], share }) => share * tubeSize(endAt(skeleton, a), endAt(skeleton, b)));

/**
 * weight × ∫ r² ds along curves and rims. The envelope of a thick curve gains by every zigzag, and loses nothing by a
 * slit in a thick sheet. This tension outweighs both, and is too weak to draw a tip back.
 */
export function tensionTerm(skeleton: Skeleton, { removed, apex, links, radius }: Edit, weight: number): Term {
  const tubes = tubesOf(links.map((link) => [apex, ...link]));
  const moving = tubes.filter(({ ends }) => ends[0] === apex);
  const fixed = tubes.filter(({ ends }) => ends[0] !== apex);
  const rest = tubeCost(fixed, skeleton) - tubeCost(tubesOf(removed.map(({ corners }) => corners)), skeleton);
  const costOf = ({ ends, share }: Tube, ball: Ball): number =>
    weight * share * tubeSize(swollen(ball, radius), endAt(skeleton, ends[1]));
  return {
    change: (ball) => weight * rest + total(moving, (tube) => costOf(tube, ball)),
    linearise(ball, model): void {
      for (const tube of moving) {
        const point = centreOf(skeleton.balls[tube.ends[1]]);
        addAnchor({ point, weight: costOf(tube, ball) / 2 / distance(point, centreOf(ball)) ** 2 }, ball, model);
      }
    },
  };
}

/** The user's term, which is `before` now. Its gradient is taken by differences. */
export function userTerm(skeleton: Skeleton, edit: Edit, term: EnergyTerm, before: number): Term {
  const after = skeleton.toMesh(edit);
  const change = (ball: Ball): number => {
    const positions = after.positions.slice();
    positions.set(centreOf(ball));
    return termValue(term, { ...after, positions, radii: after.radii.with(0, ball[3]) }) - before;
  };
  return {
    change,
    linearise(ball, { gradient }): void {
      const here = change(ball), step = PRECISION * ball[3];
      ball.forEach((x, j) => gradient[j] += (change(ball.with(j, x + step) as Ball) - here) / step);
    },
  };
}
