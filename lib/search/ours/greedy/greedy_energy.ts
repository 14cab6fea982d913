/** The energy as the greedy search reckons it: coverage by gap, centrality of whole elements, and a price on each. */
import { Complex, type Edit, keyOf } from "../../../geometry/complex.ts";
import type { Simplex } from "../../../geometry/medial_mesh.ts";
import type { Coverage } from "../../coverage.ts";
import { type EnergyTerm, type EnergyWeights, termValue } from "../../energy.ts";
import { GapError, uncoveredSamples } from "../../gap_error.ts";
import { Centrality } from "./centrality.ts";

/** A skeleton's elements, and how many of them cover each sample. */
export interface State {
  elements: Simplex[];
  counts: Int32Array;
}

/** The share of an element's price that a move must gain, or the search would chase sampling noise. */
const LEAST_GAIN = 0.1;

/** A move's change in energy must be below this. */
export const worthwhile = (weights: EnergyWeights): number => -LEAST_GAIN * weights.count;

export class GreedyEnergy {
  readonly gapError: GapError;
  readonly centrality: Centrality;

  private readonly terms = new WeakMap<Simplex[], number>();

  constructor(readonly coverage: Coverage, private readonly term?: EnergyTerm) {
    this.gapError = new GapError(coverage.samples, coverage.domain.solid.size);
    this.centrality = new Centrality(coverage);
  }

  /** The estimated mean error, in percent of the shape's size. */
  error({ counts }: State): number {
    return this.gapError.of(uncoveredSamples(counts));
  }

  of(skeleton: Complex, state: State, weights: EnergyWeights): number {
    return weights.coverage * this.error(state) + weights.centrality * this.centrality.of(skeleton) +
      weights.count * state.elements.length + this.termOf(state.elements);
  }

  private termOf(elements: Simplex[]): number {
    if (!this.term) return 0;
    if (!this.terms.has(elements)) {
      const skeleton = new Complex(elements).toMesh(this.coverage.domain.axis);
      this.terms.set(elements, termValue(this.term, skeleton));
    }
    return this.terms.get(elements)!;
  }

  /** The change in the user's term when some elements go and others come. */
  termChange({ elements }: State, { remove, add }: Edit): number {
    if (!this.term) return 0;
    const gone = new Set(remove.map(keyOf));
    return this.termOf([...elements.filter((s) => !gone.has(keyOf(s))), ...add]) - this.termOf(elements);
  }

  errorChange({ counts }: State, { remove, add }: Edit): number {
    const { coverage, gapError } = this;
    for (const s of remove) coverage.count(counts, s, -1);
    const holes = gapError.holesAt(counts, [...remove, ...add].map((s) => coverage.of(s)));
    const errorWith = (elements: Simplex[]): number => {
      for (const s of elements) coverage.count(counts, s, 1);
      const error = gapError.of(holes.filter((i) => counts[i] === 0));
      for (const s of elements) coverage.count(counts, s, -1);
      return error;
    };
    const change = errorWith(add) - errorWith(remove);
    for (const s of remove) coverage.count(counts, s, 1);
    return change;
  }

  /** The change by an edit, of which `change` lists the elements. The state is left as it was. */
  change(state: State, edit: Edit, change: Edit, weights: EnergyWeights): number {
    return weights.coverage * this.errorChange(state, change) +
      weights.centrality * this.centrality.change(state.elements, edit, change) +
      weights.count * (change.add.length - change.remove.length) + this.termChange(state, change);
  }
}
