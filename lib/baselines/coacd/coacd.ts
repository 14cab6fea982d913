/** CoACD (Wei et al. 2022): planes cut the solid until every piece is nearly convex, and neighbours are merged back. */
import { MeshoptSimplifier } from "meshoptimizer";
import { ShapeError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { type Random, seededRandom } from "../../base/random.ts";
import { checked, number, optionsOf } from "../../base/schema.ts";
import { counted } from "../../base/words.ts";
import { compactMesh } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import type { Solid } from "../../geometry/solid.ts";
import { convexMethod } from "../convex_method.ts";
import type { Method } from "../method.ts";
import { concavity, type Part, partOf, UNIT } from "./concavity.ts";
import { mergeParts } from "./merge.ts";
import { Piece } from "./piece.ts";
import { chooseCut } from "./tree_search.ts";

interface CoacdOptions {
  /** The most concavity that a part may have, in a shape whose longest side is 2. From 0.01 to 1; default 0.05. */
  threshold?: number;
}

/**
 * A search makes some thousand hulls, so it runs on a simplified copy of the piece. These are the copies' errors, as
 * shares of the threshold. Only the choice of a plane depends on them: concavity and hulls come from the mesh itself.
 */
const COPY_ERRORS = [1 / 5, 1 / 20];
/** A copy will do if its hull's excess is within this share of the piece's, and so its Rv within 8%. */
const EXCESS_TOLERANCE = 0.25;
/** Past this, judging paths on the piece itself would take longer than the search, and the finest copy serves. */
const MOST_JUDGED_POINTS = 5000;

const LEAST_THRESHOLD = 0.01;
/** The benchmark's shapes average 26 parts at 0.05. A budget's search starts from that, and corrects it. */
const THRESHOLD_TIMES_PARTS = 1.3;

/** A piece, and the same cell of each simplified copy, the coarsest first. */
interface Task {
  piece: Piece;
  copies: Piece[];
}

async function wholeTask({ mesh, bvh }: Solid, threshold: number): Promise<Task> {
  await MeshoptSimplifier.ready;
  const singles = Float32Array.from(mesh.positions);
  const copies = COPY_ERRORS
    .map((share) =>
      MeshoptSimplifier.simplify(mesh.triangles, singles, 3, 0, share * threshold, ["ErrorAbsolute", "LockBorder"])[0]
    )
    .filter((triangles) => triangles.length > 0)
    .map((triangles) => compactMesh(mesh.positions, triangles));
  return { piece: Piece.whole(mesh, bvh), copies: copies.map((copy) => Piece.whole(copy, buildBvh(copy))) };
}

/** The piece on which the best paths are judged, and the one on which they are searched for. */
function standIns({ piece, copies }: Task): [Piece, Piece] {
  const alike = copies.filter((copy) => Math.abs(copy.excess - piece.excess) < EXCESS_TOLERANCE * piece.excess);
  if (alike.length === 0) return [piece, piece];
  return [piece.points.length > MOST_JUDGED_POINTS ? alike.at(-1)! : piece, alike[0]];
}

/** `uncut` counts the parts that are too concave, but too small to cut. */
async function cutUp(
  solid: Solid,
  threshold: number,
  random: Random,
  checkpoint: Checkpoint,
): Promise<{ parts: Part[]; uncut: number }> {
  const tasks = [await wholeTask(solid, threshold)], parts: Part[] = [], total = tasks[0].piece.volume;
  let uncut = 0, finished = 0;
  const pause = (): Promise<void> => checkpoint(Math.min(finished / total, 1));
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const { piece, copies } = task, part = partOf(piece, random);
    const isConcave = concavity(part.boundaries, part.hull, threshold, random) > threshold;
    const cut = isConcave && await chooseCut(...standIns(task), random, pause);
    if (cut) {
      const copyHalves = copies.map((copy) => copy.split(cut));
      const halves = piece.split(cut).map((half, side) => ({
        piece: half,
        copies: copyHalves.map((two) => two[side]),
      }));
      tasks.push(...halves.filter((half) => !half.piece.isEmpty));
    } else if (part.hull.triangles.length > 0) {
      parts.push(part);
      uncut += +isConcave;
      finished += Math.abs(piece.volume);
    }
  }
  return { parts, uncut };
}

export function coacdMethod(options: CoacdOptions = {}): Method {
  const { threshold: usual = 0.05 } = checked(optionsOf({ threshold: number(LEAST_THRESHOLD, 1) }), options);
  return convexMethod("coacd", async (solid, stages, wanted) => {
    const threshold = UNIT * (wanted ? Math.min(Math.max(THRESHOLD_TIMES_PARTS / wanted, LEAST_THRESHOLD), 1) : usual);
    const random = seededRandom(stages.seed);
    const { parts, uncut } = await stages.run("cut", (checkpoint) => cutUp(solid, threshold, random, checkpoint));
    if (parts.length === 0) throw new ShapeError("the solid is too thin to have a convex hull");
    if (uncut > 0) stages.warnings.push(`${counted(uncut, "piece")} too small to cut stayed over the threshold`);
    const merged = await stages.run("merge", (checkpoint) => mergeParts(parts, threshold, random, checkpoint));
    return merged.map(({ hull }) => hull);
  });
}
