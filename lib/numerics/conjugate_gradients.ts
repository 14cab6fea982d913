import { inner } from "./vectors.ts";

/** A symmetric positive definite matrix A, and an approximation M of it that is easy to solve with. */
export interface LinearSystem {
  /** out = A·v */
  multiply(v: Float64Array, out: Float64Array): void;
  /** out = M⁻¹·r */
  precondition(r: Float64Array, out: Float64Array): void;
}

interface Iterate {
  /** rᵀM⁻¹r: the size of the residual. */
  size: number;
  /** How far ½ xᵀAx − bᵀx has fallen since the start. */
  fall: number;
}

/**
 * Preconditioned conjugate gradients. Improves x and its `residual`, b − A·x, in place, and yields before each step,
 * so that the caller says when to stop. It ends by itself only if A turns out not to be positive definite.
 */
export function* conjugateGradients(system: LinearSystem, x: Float64Array, residual: Float64Array): Generator<Iterate> {
  const [preconditioned, direction, image] = [0, 1, 2].map(() => new Float64Array(x.length));
  for (let fall = 0, before = Infinity;;) {
    system.precondition(residual, preconditioned);
    const size = inner(residual, preconditioned);
    yield { size, fall };
    const keep = size / before;
    for (let i = 0; i < x.length; i++) direction[i] = preconditioned[i] + keep * direction[i];
    system.multiply(direction, image);
    const length = size / inner(direction, image);
    if (!(length > 0 && length < Infinity)) return;
    for (let i = 0; i < x.length; i++) {
      x[i] += length * direction[i];
      residual[i] -= length * image[i];
    }
    fall += length * size / 2;
    before = size;
  }
}
