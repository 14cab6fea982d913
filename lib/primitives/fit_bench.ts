/** The 25 growth steps of one sphere: projected Gauss–Seidel, and the paper's penalty iteration. */
import { edgeGraph } from "../geometry/mesh_graph.ts";
import { fitPrimitive, growRadii, PAPER_DIRECTIONS } from "./fit.ts";
import { sphereInBunny } from "./test_elements.ts";

const W = 10, STEPS = 25, PENALTY = 1e4, PENALTY_ITERATIONS = 15;
/** The same accuracy as `growRadii` stops at. */
const RESIDUAL = 1e-3;

const { solid, element } = await sphereInBunny();
const { template, initial, ceiling, radii } = fitPrimitive(solid, element, {
  w: W,
  growthSteps: STEPS,
  directions: PAPER_DIRECTIONS,
});
const count = initial.length, graph = edgeGraph(template.triangles, count), { starts, neighbours } = graph;
const [diagonal, load, residual, search, image] = Array.from({ length: 5 }, () => new Float64Array(count));

function multiply(x: Float64Array): void {
  for (let i = 0; i < count; i++) {
    let sum = diagonal[i] * x[i];
    for (let k = starts[i]; k < starts[i + 1]; k++) sum -= x[neighbours[k]];
    image[i] = sum;
  }
}

/** Conjugate gradients with a diagonal preconditioner, from the last solution: faster here than factorising anew. */
function solve(x: Float64Array): void {
  multiply(x);
  for (let i = 0; i < count; i++) residual[i] = load[i] - image[i];
  for (let before = Infinity;;) {
    let now = 0, worst = 0, curvature = 0;
    for (let i = 0; i < count; i++) {
      now += residual[i] ** 2 / diagonal[i];
      worst = Math.max(worst, Math.abs(residual[i]) / initial[i]);
    }
    if (worst < RESIDUAL * W) return;
    for (let i = 0; i < count; i++) search[i] = residual[i] / diagonal[i] + now / before * search[i];
    multiply(search);
    for (let i = 0; i < count; i++) curvature += search[i] * image[i];
    for (let i = 0; i < count; i++) {
      x[i] += now / curvature * search[i];
      residual[i] -= now / curvature * image[i];
    }
    before = now;
  }
}

function penaltyIteration(): Float64Array {
  const r = initial.slice();
  for (let step = 0; step < STEPS; step++) {
    const target = r.map((radius, i) => radius + 0.1 * initial[i]);
    for (let iteration = 0, changed = true; changed && iteration < PENALTY_ITERATIONS; iteration++) {
      for (let i = 0; i < count; i++) {
        const over = r[i] > ceiling[i];
        diagonal[i] = starts[i + 1] - starts[i] + W + (over ? PENALTY : 0);
        load[i] = W * target[i] + (over ? PENALTY * ceiling[i] : 0);
      }
      solve(r);
      changed = r.some((radius, i) => radius > ceiling[i] !== diagonal[i] > PENALTY);
    }
  }
  return r;
}

if (penaltyIteration().some((r, i) => Math.abs(r - radii[i]) > 0.01 * initial[i])) {
  throw new Error("the solvers disagree");
}
const group = `fit of ${count} directions`;
Deno.bench(
  "projected Gauss–Seidel",
  { group, baseline: true },
  () => void growRadii(graph, initial, ceiling, W, STEPS),
);
Deno.bench("penalty iteration", { group }, () => void penaltyIteration());
