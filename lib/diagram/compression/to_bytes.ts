/** Compression to a number of bytes: the step is sought at which the subdivided primitives just fit. */
import type { ThreadOptions } from "../../base/call_options.ts";
import { OptionError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, during } from "../../base/progress.ts";
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { elementAt } from "../../primitives/element.ts";
import type { Diagram, Primitive } from "../diagram.ts";
import { clamp, Writer } from "../file/coder.ts";
import { MOST_SEED_VERTICES } from "../file/seed.ts";
import { MOST_IN_PRIMITIVE, MOST_VERTICES } from "../file/stream.ts";
import { Subdivision, SubdivisionModels } from "../file/subdivision.ts";
import { measure } from "../metrics.ts";
import { encodeDiagram } from "../msd_file.ts";
import { reconstruct } from "../reconstruct.ts";
import { reconstructionWarnings } from "../topology.ts";
import { constrainFlaws } from "./flaws.ts";
import { roundSkeleton } from "./round_skeleton.ts";
import { RateDistortion } from "./rate_distortion.ts";
import { Constraints } from "./constraints.ts";

/** A diagram, and how its surface falls short of the one that it was made from. */
export interface Compressed extends Diagram {
  warnings: string[];
}

/** More bytes than this would make more vertices than a file can hold. */
const MOST_SPENT = 1e6;
/** A byte buys about 1.5 vertices, and each should have a few samples. */
const SAMPLES_PER_BYTE = 3, LEAST_SAMPLES = 40_000, MOST_SAMPLES = 500_000;
/** The price of a bit, over step² × the area that a byte has to cover. The error is much the same from half to twice this. */
const PRICE = 0.1;
/** The first step is FIRST_STEP·size/bytes, which suits an animal. The others bound the step, as shares of the size. */
const FIRST_STEP = 6, COARSEST = 0.25, FINEST = 1e-7;
/** Bytes go with about this power of 1/step, until two attempts tell better. */
const SLOPE = 0.8;
/** Attempts aim at AIM of the bytes, since their sizes scatter by 1%. One with at least FULL of them is accepted. */
const AIM = 0.988, FULL = 0.96;
const MOST_ATTEMPTS = 12;
/** This many accepted attempts are united and checked for flaws, or that many while the topology is wrong. */
const REVIEWS = 2, MOST_REVIEWS = 3;
/** Attempts are compared by mean error + WORST_SHARE·Hausdorff distance. */
const WORST_SHARE = 0.01;
/** As in a build, a greater distance than this percent of the size gets a warning. */
const FAR = 1;

interface Attempt {
  diagram: Diagram;
  step: number;
  /** The bytes of the primitives' choices. */
  spent: number;
}

/** Subdivides every primitive at one step. `price` is the area × squared error in steps that one bit must save. */
async function attemptAt(
  skeleton: MedialMesh,
  constraints: Constraints,
  wanted: number,
  price: number,
  checkpoint: Checkpoint,
): Promise<Attempt> {
  const simplices = elementsOf(skeleton), writer = new Writer(), models = new SubdivisionModels();
  const step = Number(wanted.toPrecision(4)), primitives: Primitive[] = [];
  let room = MOST_VERTICES - MOST_SEED_VERTICES * simplices.length;
  for (const [i, simplex] of simplices.entries()) {
    await checkpoint(i / simplices.length);
    const element = elementAt(skeleton, simplex), most = clamp(room, MOST_SEED_VERTICES, MOST_IN_PRIMITIVE);
    const subdivision = new Subdivision(element, i, step, models, writer, most);
    const mesh = subdivision.run({
      guide: new RateDistortion(subdivision, element, i, constraints, price * step * step),
    });
    primitives.push({ element: simplex, ...mesh, subdivided: { step, choices: subdivision.choices } });
    room -= subdivision.vertices.length;
  }
  return { diagram: { skeleton, primitives }, step, spent: writer.finish().length };
}

/** The step that should spend `wanted` bytes, by the secant through the last two attempts on logarithmic axes. */
function nextStep(last: Attempt, before: Attempt | undefined, wanted: number): number {
  const run = before ? Math.log(before.step / last.step) : 0;
  const slope = Math.abs(run) > 0.1 ? clamp(Math.log(last.spent / before!.spent) / run, 0.25, 1.5) : SLOPE;
  return last.step * clamp((last.spent / wanted) ** (1 / slope), 1 / 4, 4);
}

interface Scored extends Compressed {
  score: number;
  hausdorff: number;
}

const isBetter = (a: Scored, b: Scored): boolean => (a.warnings.length - b.warnings.length || a.score - b.score) < 0;

function judged(diagram: Diagram, surface: Mesh, union: Mesh): Scored {
  const { areaEps1, areaEps2, hausdorff } = measure(surface, union);
  const score = Math.max(areaEps1, areaEps2) + WORST_SHARE * hausdorff;
  return { ...diagram, warnings: reconstructionWarnings(surface, union), score, hausdorff };
}

export async function compressToBytes(diagram: Diagram, bytes: number, options: ThreadOptions): Promise<Compressed> {
  const checkpoint = checkpointFor("compress", options), quiet = { threads: options.threads, signal: options.signal };
  await checkpoint(0);
  // A whole primitive takes more than a byte for each vertex.
  const least = diagram.primitives.reduce((sum, p) => sum + (p.packed ?? p.subdivided ? 0 : p.positions.length / 3), 0);
  if (least <= bytes && encodeDiagram(diagram).length <= bytes) {
    await checkpoint(1);
    return { skeleton: diagram.skeleton, primitives: diagram.primitives, warnings: [] };
  }
  const surface = await reconstruct(diagram, quiet), bvh = buildBvh(surface), { size } = bounds(surface.positions);
  const skeleton = roundSkeleton(diagram.skeleton, bvh, size);
  const elements = diagram.primitives.map(({ element }) => elementAt(skeleton, element));
  const budget = Math.min(bytes, MOST_SPENT), samples = clamp(SAMPLES_PER_BYTE * budget, LEAST_SAMPLES, MOST_SAMPLES);
  const constraints = new Constraints(elements, diagram.primitives, surface, bvh, samples);
  await constraints.assign(during(checkpoint, 0.05, 0.2));
  const price = PRICE * surfaceArea(surface) / budget;

  // At an infinite price, only the seed meshes are left.
  let fitting = await attemptAt(skeleton, constraints, COARSEST * size, Infinity, during(checkpoint, 0.2, 0.2));
  const bare = encodeDiagram(fitting.diagram).length;
  if (bare > bytes) throw new OptionError(`${bytes} bytes are too few: this skeleton needs ${bare}`);
  let overhead = bare - fitting.spent, step = FIRST_STEP * size / budget, reviews = 0;
  let before: Attempt | undefined, best: Scored | undefined;
  for (let k = 0; k < MOST_ATTEMPTS; k++) {
    // Most searches end within five attempts.
    const progress = during(checkpoint, 1 - 0.8 * 0.7 ** k, 1 - 0.8 * 0.7 ** (k + 1));
    step = clamp(step, FINEST * size, COARSEST * size);
    const attempt = await attemptAt(skeleton, constraints, step, price, progress);
    const isFinest = step <= FINEST * size, isNear = isFinest || attempt.spent + overhead >= FULL * budget;
    if (attempt.spent + overhead <= budget && isNear) overhead = encodeDiagram(attempt.diagram).length - attempt.spent;
    const fits = attempt.spent + overhead <= budget;
    if (fits && isNear) {
      const union = await reconstruct(attempt.diagram, quiet), scored = judged(attempt.diagram, surface, union);
      if (!best || isBetter(scored, best)) best = scored;
      if (++reviews >= (best.warnings.length > 0 ? MOST_REVIEWS : REVIEWS)) break;
      if (constrainFlaws(union, constraints, attempt.step) === 0 && best.warnings.length === 0) break;
    } else if (fits && attempt.spent > fitting.spent && encodeDiagram(attempt.diagram).length <= bytes) {
      fitting = attempt;
    }
    step = nextStep(attempt, before, Math.max(AIM * budget - overhead, 1));
    before = attempt;
  }
  best ??= judged(fitting.diagram, surface, await reconstruct(fitting.diagram, quiet));
  await checkpoint(1);
  const { primitives, warnings, hausdorff } = best;
  if (hausdorff > FAR) {
    warnings.push(`the surface moved by up to ${+hausdorff.toPrecision(2)}% of the size; give more bytes`);
  }
  return { skeleton, primitives, warnings };
}
