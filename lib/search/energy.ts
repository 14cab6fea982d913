/** What the searches share: the weights of the energy (paper 5.3), and the form of their results. */
import { OptionError } from "../base/errors.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Coverage } from "./coverage.ts";

/** E = coverage·E_coverage + centrality·E_centrality + count·E_count. */
export interface EnergyWeights {
  /** Default 1. */
  coverage: number;
  /** The paper's c₁. Default 1 for `nelder-mead`, 0.04 for `structure`, 0 for `greedy`. */
  centrality: number;
  /** The paper's c₂. Default 0.001 for each vertex added (`nelder-mead`), or 0.00015 for each element. */
  count: number;
}

/** The state of a search after some of its work. */
export interface SearchStep {
  /** Energies worked out so far: of whole skeletons by `nelder-mead`, of one edit by the others. */
  evaluations: number;
  energy: number;
  /** The share of the area covered. */
  coverage: number;
  elements: number;
}

/** A term of the user's own, which is added to the energy. */
export type EnergyTerm = (skeleton: MedialMesh) => number;

/** A NaN would lose every comparison, and the search would end without a word. */
export function termValue(term: EnergyTerm, skeleton: MedialMesh): number {
  const value = term(skeleton);
  if (!Number.isFinite(value)) throw new OptionError(`energyTerm must return a finite number, not ${value}`);
  return value;
}

/** −E_coverage: the share of the area that some primitive covers. */
export function coveredShare({ samples }: Coverage, counts: Int32Array): number {
  return 1 - samples.areas.reduce((sum, area, i) => counts[i] === 0 ? sum + area : sum, 0);
}
