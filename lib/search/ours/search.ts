/**
 * Our search. It lowers one energy: the mean gap between the surface and the skeleton's envelope, plus the centrality,
 * plus a price for each element. It starts from the medial axis and raises the price round by round, so that the
 * cheapest elements go first.
 */
import { OptionError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { surfaceArea } from "../../geometry/mesh.ts";
import type { Solid } from "../../geometry/solid.ts";
import type { EnergyTerm, EnergyWeights } from "../energy.ts";
import { Descent, type Effort } from "./descent.ts";
import { erodedAxis } from "./erosion.ts";
import { PRECISION } from "./placement.ts";
import { curveSamples, surfaceSamples } from "./samples.ts";
import { type Anchor, Skeleton } from "./skeleton.ts";
import { anchorsOf } from "./terms.ts";

/** The mean gap's unit, in sizes. At the default weights an element must then save 0.075% of the size. */
const GAP_UNIT = 5;
/** The weight of curves within centrality. A vertex pays if it closes a gap of 0.3 half-widths over 8 of them. */
const CURVES = 0.01;
/** The weight of anchors. A fork that slides by its half-width, if that is 10% of the size, costs 1.6 elements. */
const ANCHORS = 0.02;
/** The weight of tension. A curve of radius r costs r² for each length. A zigzag gains ½ r², and a tip π r². */
const TENSION = 5;
/** This many samples lie about 2% of the size apart, which leaves twenty to each of 200 elements. */
const SAMPLES = 4000;

export interface SearchOptions {
  /** Whether the search starts from the axis's sheets and limbs, and adds no branch of its own. */
  structured: boolean;
  curves?: boolean;
  seed: number;
  weights: EnergyWeights;
  energyTerm?: EnergyTerm;
  /** The price rises until there are at most this many elements, and none is given up below that. */
  budget?: number;
  /** Whether the price rises until no element can go, so that the rounds give skeletons of every size. */
  exhaustive?: boolean;
  /** A skeleton to improve, in place of the axis. */
  start?: MedialMesh;
  onRound(skeleton: MedialMesh, energy: number, evaluations: number): void;
}

function descentFor(solid: Solid, axis: MedialMesh, options: SearchOptions, pause: () => Promise<void>): Descent {
  const { structured, curves, seed, weights, energyTerm, budget = 0, start } = options;
  const { coverage, centrality } = weights, { mesh, size } = solid;
  const eroded = structured || centrality > 0 ? erodedAxis(solid, axis, curves) : undefined;
  const count = Math.round(SAMPLES * Math.max(1, Math.min(budget, axis.radii.length) / 200));
  const samples = [
    ...surfaceSamples(mesh, count, coverage / (GAP_UNIT * size), seededRandom(seed)),
    ...eroded ? curveSamples(eroded, CURVES * centrality) : [],
  ];
  const anchors: Anchor[][] = [];
  if (eroded && !start) {
    anchorsOf(eroded, ANCHORS * centrality / size).forEach((at, v) =>
      anchors[structured ? v : eroded.vertices[v]] = at
    );
  }
  const skeleton = new Skeleton(start ?? (structured ? eroded! : axis), anchors);
  const tension = TENSION * centrality / (size * surfaceArea(mesh));
  return new Descent(solid, skeleton, { samples, tension, energyTerm }, pause);
}

export async function searchSkeleton(
  solid: Solid,
  axis: MedialMesh,
  options: SearchOptions,
  checkpoint: Checkpoint,
): Promise<MedialMesh> {
  const { structured, weights, budget, exhaustive, start, onRound } = options;
  let round = 0;
  // The number of rounds is not known ahead, so each takes a share of what is left.
  const descent = descentFor(solid, axis, options, () => checkpoint(1 - 0.85 ** round));
  const { skeleton } = descent;
  const report = (): void => {
    onRound(skeleton.toMesh(), descent.energy + weights.count * skeleton.elementCount, descent.evaluations);
    round++;
  };
  const least = budget ?? 0, most = budget ?? Infinity;
  const hasLimit = budget !== undefined || exhaustive;
  // The price is count × 2^level. One of zero would keep the whole axis, and could not rise.
  const count = weights.count || PRECISION ** 3;
  let level = start ? 0 : -10;
  const begin = (effort: Effort): void => descent.begin(count * 2 ** level, effort);

  // The first round ignores the budget. Rough rounds then go down to four times the budget, and fine ones the rest.
  for (; level < -4 && (round === 0 || skeleton.elementCount > 4 * least); level += 2, round++) {
    begin("rough");
    await descent.contract(round === 0 ? 0 : 4 * least);
  }
  const isProhibitive = (): boolean => count * 2 ** level > Math.max(1, weights.coverage, weights.centrality);
  const goesOn = (): boolean => hasLimit ? skeleton.elementCount > Math.max(least, 1) && !isProhibitive() : level < 0;
  for (; goesOn(); level += Math.abs(level - 1) <= 3 ? 1 / 2 : 1) {
    begin("fine");
    await descent.relax();
    await descent.contract(least);
    report();
  }
  if (skeleton.elementCount > most) {
    throw new OptionError(
      `a budget of ${budget} is too small: the sparsest skeleton found that stays inside the shape and ` +
        `keeps its topology has ${skeleton.elementCount} elements`,
    );
  }
  // At the last price elements may come as well as go. A skeleton that was given may need many rounds of that.
  for (let done = 0, before = 0; done < 3 || (start && skeleton.elementCount > before); done++) {
    before = skeleton.elementCount;
    begin(done === 0 ? "fine" : "final");
    await descent.relax();
    if (!structured) await descent.branch(axis, most);
    await descent.split(most);
    await descent.contract(least);
    await descent.relax();
    report();
  }
  return skeleton.toMesh();
}
