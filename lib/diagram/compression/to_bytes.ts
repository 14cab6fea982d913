/** Compression to a number of bytes: finds the quantization step at which the subdivided primitives just fit. */
import { OptionError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, type Control, during } from "../../base/progress.ts";
import { elementsOf, type MedialMesh, type Simplex } from "../../geometry/medial_mesh.ts";
import { bounds, surfaceArea } from "../../geometry/mesh.ts";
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
import { type Remake, restoreTopology } from "./restore_topology.ts";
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
/** A bit must save PRICE × step² × area/bytes of squared error. Half or twice this does about as well. */
const PRICE = 0.1;
/** The first step is FIRST_STEP·size/bytes, which suits an animal. The others bound the step, as shares of the size. */
const FIRST_STEP = 6, COARSEST = 0.25, FINEST = 1e-7;
/** Bytes go with about this power of 1/step, until two attempts tell better. */
const SLOPE = 0.8;
/** Attempts aim at AIM of the bytes, since their sizes scatter by 1%. One with at least FULL of them is accepted. */
const AIM = 0.985, FULL = 0.96;
const MOST_ATTEMPTS = 12;
/** A primitive that is made again gets a step that is longer by this share in each round, which saves a few bytes. */
const STEP_GROWTH = 0.01;
/** As in a build, a greater distance than this percent of the size gets a warning. */
const FAR = 1;

/** Whether a diagram's file has at most so many bytes. */
export function fitsIn(diagram: Diagram, bytes: number): boolean {
  // An uncompressed primitive takes over a byte for each vertex, which spares most diagrams the encoding.
  const least = diagram.primitives.reduce((sum, p) => sum + (p.packed ?? p.subdivided ? 0 : p.positions.length / 3), 0);
  return least <= bytes && encodeDiagram(diagram).length <= bytes;
}

/** The primitives at one step. */
interface Attempt {
  primitives: Primitive[];
  step: number;
  /** The bytes of the primitives' choices, and the coder's models after them. */
  spent: number;
  models: SubdivisionModels;
}

/** What all attempts share. `price` is the area × squared error in steps that one bit must save. */
interface Job {
  skeleton: MedialMesh;
  simplices: Simplex[];
  constraints: Constraints;
  price: number;
}

function subdivide(
  job: Job,
  i: number,
  wanted: number,
  models: SubdivisionModels,
  writer: Writer,
  room: number,
): Primitive {
  // The file stores the step in decimal digits.
  const step = Number(wanted.toPrecision(4)), element = elementAt(job.skeleton, job.simplices[i]);
  const subdivision = new Subdivision(
    element,
    i,
    step,
    models,
    writer,
    clamp(room, MOST_SEED_VERTICES, MOST_IN_PRIMITIVE),
  );
  const guide = new RateDistortion(subdivision, element, i, job.constraints, job.price * step * step);
  return {
    element: job.simplices[i],
    ...subdivision.run({ guide }),
    subdivided: { step, choices: subdivision.choices },
  };
}

async function attemptAt(job: Job, step: number, checkpoint: Checkpoint): Promise<Attempt> {
  const count = job.simplices.length;
  const writer = new Writer();
  const models = new SubdivisionModels();
  const primitives: Primitive[] = [];
  for (let i = 0, room = MOST_VERTICES - MOST_SEED_VERTICES * count; i < count; i++) {
    await checkpoint(i / count);
    primitives.push(subdivide(job, i, step, models, writer, room));
    room -= primitives[i].positions.length / 3;
  }
  return { primitives, step, spent: writer.finish().length, models };
}

/** The step that should spend `wanted` bytes, by the secant through the last two attempts on logarithmic axes. */
function nextStep(last: Attempt, before: Attempt | undefined, wanted: number): number {
  const run = before ? Math.log(before.step / last.step) : 0;
  const slope = Math.abs(run) > 0.1 ? clamp(Math.log(last.spent / before!.spent) / run, 0.25, 1.5) : SLOPE;
  return last.step * clamp((last.spent / wanted) ** (1 / slope), 1 / 4, 4);
}

/** The first attempt that nearly fills the bytes, or else the fullest that fits. */
async function attemptWithin(job: Job, bytes: number, size: number, checkpoint: Checkpoint): Promise<Attempt> {
  const bytesOf = ({ primitives }: Attempt): number => encodeDiagram({ skeleton: job.skeleton, primitives }).length;
  // At an infinite price, only the seed meshes are left.
  let fullest = await attemptAt({ ...job, price: Infinity }, COARSEST * size, during(checkpoint, 0, 0));
  const needed = bytesOf(fullest), budget = Math.min(bytes, MOST_SPENT);
  if (needed > bytes) throw new OptionError(`${bytes} bytes are too few: this skeleton needs ${needed}`);
  let step = FIRST_STEP * size / budget, before: Attempt | undefined;
  for (let k = 0; k < MOST_ATTEMPTS; k++) {
    // Most searches end within five attempts.
    const progress = during(checkpoint, 1 - 0.7 ** k, 1 - 0.7 ** (k + 1));
    const attempt = await attemptAt(job, clamp(step, FINEST * size, COARSEST * size), progress);
    const used = bytesOf(attempt);
    if (used <= budget && (used >= FULL * budget || step <= FINEST * size)) return attempt;
    if (used <= budget && attempt.spent > fullest.spent) fullest = attempt;
    step = nextStep(attempt, before, Math.max(AIM * budget - (used - attempt.spent), 1));
    before = attempt;
  }
  return fullest;
}

export async function compressToBytes(diagram: Diagram, bytes: number, options: Control): Promise<Compressed> {
  const checkpoint = checkpointFor("compress", options);
  await checkpoint(0);
  if (fitsIn(diagram, bytes)) {
    await checkpoint(1);
    return { skeleton: diagram.skeleton, primitives: diagram.primitives, warnings: [] };
  }
  const surface = await reconstruct(diagram, { signal: options.signal });
  const bvh = buildBvh(surface), { size } = bounds(surface.positions);
  const skeleton = roundSkeleton(diagram.skeleton, bvh, size), simplices = elementsOf(skeleton);
  const budget = Math.min(bytes, MOST_SPENT), samples = clamp(SAMPLES_PER_BYTE * budget, LEAST_SAMPLES, MOST_SAMPLES);
  const elements = simplices.map((simplex) => elementAt(skeleton, simplex));
  const constraints = new Constraints(elements, diagram.primitives, surface, bvh, samples);
  await constraints.assign(during(checkpoint, 0.05, 0.2));

  const job = { skeleton, simplices, constraints, price: PRICE * surfaceArea(surface) / budget };
  const { primitives: first, step, models } = await attemptWithin(job, bytes, size, during(checkpoint, 0.2, 0.8));
  const remake: Remake = (i, round) =>
    subdivide(job, i, step * (1 + STEP_GROWTH * round), models, new Writer(), MOST_IN_PRIMITIVE);
  const fits = (primitives: Primitive[]): boolean => fitsIn({ skeleton, primitives }, bytes);
  const { primitives, union } = await restoreTopology(surface, first, remake, fits, during(checkpoint, 0.8, 1));
  await checkpoint(1);
  const warnings = reconstructionWarnings(surface, union), { hausdorff } = measure(surface, union);
  if (hausdorff > FAR) {
    warnings.push(`the surface moved by up to ${+hausdorff.toPrecision(2)}% of the size; give more bytes`);
  }
  return { skeleton, primitives, warnings };
}
