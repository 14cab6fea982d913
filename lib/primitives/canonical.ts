/**
 * Canonical meshes (paper 6.2): layouts with exactly a given number of directions. Of those that have it, the one is
 * taken whose edges are shortest, by Σ area·(h₁² + h₂²) over the primitive's pieces at radius 1.
 */
import { areaNormal, norm, type Vec3 } from "../geometry/vector.ts";
import { apportion } from "../numerics/apportion.ts";
import { sum } from "../repair/draft.ts";
import { cornersOf, type Element, meanRadius } from "./element.ts";
import { cosLatitude, type Layout, mirrored, wedgesOf } from "./layout.ts";
import { sideLengths, STRETCH } from "./template.ts";

/** The least and the most directions of a sphere, a cone and a slab. */
export const LEAST_DIRECTIONS = [12, 16, 14], MOST_DIRECTIONS = 20_000;

const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, i) => from + i);

/** `length` is in radii, and 0 for a sphere. The rings of the caps take up what the cylinder leaves. */
function capsuleLayout(count: number, length: number): Layout {
  let best = { cost: Infinity, quarter: 0, around: 0, steps: 0 };
  for (const quarter of range(2, Math.ceil(Math.sqrt(count) / 2) + 1)) {
    const girth = 2 * sum(range(1, quarter - 1).map((i) => cosLatitude(i, quarter)));
    for (let around = 4; around <= 6 * quarter; around++) {
      for (let steps = Math.sign(length); steps <= Math.sign(length) * count; steps++) {
        const inCaps = count - 2 - (steps + 1) * around;
        if (inCaps < 6 * (quarter - 1)) break;
        const turn = (2 * Math.PI / around) ** 2, capTurn = (2 * Math.PI * girth / inCaps) ** 2;
        const cost = 2 * ((Math.PI / 2 / quarter) ** 2 + (capTurn * girth + turn) / (girth + 1)) +
          (steps && length * (turn + (length / steps / STRETCH) ** 2));
        if (cost < best.cost) best = { cost, quarter, around, steps };
      }
    }
  }
  const { quarter, around, steps } = best, cap = range(1, quarter - 1).map((i) => cosLatitude(i, quarter));
  const weights = [...cap, ...cap.toReversed()];
  const caps = apportion(count - 2 - (steps + 1) * around, weights, weights.map(() => 3));
  const counts = [1, ...caps.slice(0, quarter - 1), ...Array(steps + 1).fill(around), ...caps.slice(quarter - 1), 1];
  return { quarter, rings: counts.map((n) => [n]) };
}

/** The wedges and the inner flat rings take up what the half-cylinders leave. */
function slabLayout(count: number, corners: Vec3[], radius: number): Layout {
  const lengths = sideLengths(corners), turns = wedgesOf(corners).map(({ turn }) => turn);
  const perimeter = sum(lengths) / radius;
  const area = norm(areaNormal(corners[0], corners[1], corners[2])) / 2 / radius ** 2;
  let best = { cost: Infinity, quarter: 0, along: 0, flats: 0 };
  for (const quarter of range(1, Math.ceil(Math.sqrt(count) / 2))) {
    const angle = Math.PI / 2 / quarter;
    const inWedges = sum(range(1, 2 * quarter - 1).map((i) => 2 * Math.PI * cosLatitude(i, quarter) / angle));
    for (let along = 3; (2 * quarter + 1) * along < count; along++) {
      const left = count - 2 - (2 * quarter + 1) * along, stride = (perimeter / along / STRETCH) ** 2;
      for (let flats = 1; flats <= along && left >= 3 * (2 * quarter - 1) + 6 * (flats - 1); flats++) {
        const thinning = ((inWedges + (flats - 1) * along) / left) ** 2;
        const across = (3 * area / perimeter / flats / STRETCH) ** 2;
        const cost = Math.PI * perimeter * (angle ** 2 + stride) + 4 * Math.PI * angle ** 2 * (1 + thinning) +
          2 * area * (across + stride * thinning);
        if (cost < best.cost) best = { cost, quarter, along, flats };
      }
    }
  }
  const { quarter, along, flats } = best, steps = apportion(along, lengths, [1, 1, 1]);
  // A negative entry is the weight of a count that is still open.
  const flat = range(1, flats).map((i) => steps.flatMap((n) => [0, i === flats ? n : -n * i / flats]));
  const rim = range(1, 2 * quarter - 1)
    .map((i) => turns.flatMap((turn, k) => [-turn * cosLatitude(i, quarter) * 2 * quarter / Math.PI, steps[k]]));
  const draft = mirrored([[1, 0, 0, 0, 0, 0], ...flat], rim), open = draft.flat().filter((n) => n < 0).map((n) => -n);
  const shares = apportion(count - 2 - (2 * quarter + 1) * along, open, open.map(() => 1)).values();
  return { quarter, rings: draft.map((ring) => ring.map((n) => n < 0 ? shares.next().value! : n)) };
}

export function canonicalLayout(element: Element, count: number): Layout {
  const corners = cornersOf(element), radius = meanRadius(element);
  return corners.length === 3
    ? slabLayout(count, corners, radius)
    : capsuleLayout(count, sideLengths(corners)[0] / radius);
}
