/**
 * Compliance and volume as functions of the design, with their gradients. The chain rule of the paper's
 * Appendix A leads to each φ, whose own derivatives are taken by differences.
 */
import { bisect } from "simple-statistics";
import { contactPenalty } from "./contact.ts";
import { DensityField } from "./density.ts";
import type { DesignSpace } from "./design_space.ts";
import { Elasticity } from "./elasticity.ts";
import { voxelCount } from "./grid.ts";
import type { Model } from "./problem.ts";

export interface Evaluation {
  design: Float64Array;
  compliance: number;
  /** The share of the grid that is filled. */
  volume: number;
  /** The penalty on primitives that come close without a common vertex. */
  contact: number;
  /** ln compliance + contact. The logarithm frees the weights from the problem's units. */
  cost: number;
  costGradient: Float64Array;
  /** volume / allowed volume − 1 */
  excess: number;
  excessGradient: Float64Array;
}

/** Two shapes are compared at one volume, so it is met far more closely than any compliance is known. */
const VOLUME_ACCURACY = 1e-9;
/** In voxels: the first change of the radii that is tried. It doubles until the volume is passed. */
const FIRST_GROWTH = 0.25;
const MOST_HALVINGS = 100;

export class Objective {
  private readonly elasticity: Elasticity;

  constructor(readonly model: Model, readonly space: DesignSpace, accuracy?: number) {
    this.elasticity = new Elasticity(model, accuracy);
  }

  fieldOf(design: Float64Array): DensityField {
    return new DensityField(this.model.grid, this.space.envelopes(design));
  }

  /** Gives nothing if the shape does not carry the loads to the supports. */
  evaluate(design: Float64Array): Evaluation | undefined {
    const { model, space } = this, field = this.fieldOf(design), equilibrium = this.elasticity.solve(field);
    if (!equilibrium) return undefined;
    const { compliance, sensitivities } = equilibrium, allowed = model.volume * voxelCount(model.grid);
    const gradientOf = (byDensity: (n: number) => number): Float64Array => {
      field.weigh(byDensity);
      const gradient = space.gradient(design, field.samples);
      for (const sample of field.samples) sample.weight = 0;
      return gradient;
    };
    const excessGradient = gradientOf(() => 1 / allowed);
    // The penalty adds its derivatives to the samples' weights, so the next gradient includes them.
    const contact = contactPenalty(field.stacks, space.elements), cost = Math.log(compliance) + contact;
    const costGradient = gradientOf((n) => sensitivities[n] / compliance), { volume } = field;
    const excess = volume / model.volume - 1;
    return { design, compliance, volume, contact, cost, costGradient, excess, excessGradient };
  }

  /** The design with all radii changed by one length, so that it has the allowed volume; or else its thinnest form. */
  withAllowedVolume(design: Float64Array): Float64Array {
    const { model, space } = this, longest = Math.hypot(...model.grid);
    const excessAt = (growth: number): number => this.fieldOf(space.grown(design, growth)).volume / model.volume - 1;
    const excess = excessAt(0);
    let far = excess > 0 ? -FIRST_GROWTH : FIRST_GROWTH;
    for (; excessAt(far) * excess > 0; far *= 2) if (Math.abs(far) > longest) return space.grown(design, far);
    return space.grown(design, bisect(excessAt, Math.min(0, far), Math.max(0, far), MOST_HALVINGS, VOLUME_ACCURACY));
  }
}
