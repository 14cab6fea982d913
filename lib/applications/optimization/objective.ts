/** Compliance and volume as functions of the design, with their gradients (the paper's Appendix A). */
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

const VOLUME_ACCURACY = 1e-9;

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
      const envelopes = space.envelopes(design);
      field.weigh(byDensity);
      field.differentiate(envelopes);
      return space.gradient(envelopes);
    };
    const excessGradient = gradientOf(() => 1 / allowed);
    // The penalty leaves its derivatives in the samples, for the next gradient to take along.
    const contact = contactPenalty(field.stacks, space.elements), cost = Math.log(compliance) + contact;
    const costGradient = gradientOf((n) => sensitivities[n] / compliance), { volume } = field;
    return {
      design,
      compliance,
      volume,
      contact,
      cost,
      costGradient,
      excess: volume / model.volume - 1,
      excessGradient,
    };
  }

  /** The design with all radii changed by one length, so that it has the allowed volume; or else its thinnest form. */
  withAllowedVolume(design: Float64Array): Float64Array {
    const { model, space } = this, longest = Math.hypot(...model.grid);
    const excessAt = (growth: number): number => this.fieldOf(space.grown(design, growth)).volume / model.volume - 1;
    let [a, atA] = [0, excessAt(0)], b = -Math.sign(atA) / 4, atB = excessAt(b);
    while (atA * atB > 0 && Math.abs(b) < longest) [a, atA, b, atB] = [b, atB, 2 * b, excessAt(2 * b)];
    // The Illinois variant of false position.
    for (let step = 0; step < 100 && atA * atB < 0 && Math.abs(atB) > VOLUME_ACCURACY; step++) {
      const next = b - atB * (b - a) / (atB - atA), atNext = excessAt(next);
      [a, atA] = atNext * atB < 0 ? [b, atB] : [a, atA / 2];
      [b, atB] = [next, atNext];
    }
    return space.grown(design, b);
  }
}
