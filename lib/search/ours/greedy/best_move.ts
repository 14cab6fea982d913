/** Finds the move at one vertex that lowers the energy most. It changes nothing, so vertices can be tried at once. */
import { seededRandom } from "../../../base/random.ts";
import { Complex, distinct, type Edit, keyOf } from "../../../geometry/complex.ts";
import type { Simplex } from "../../../geometry/medial_mesh.ts";
import { aspect } from "../../../geometry/solid.ts";
import type { MedialDomain } from "../../../skeleton/medial_domain.ts";
import type { EnergyWeights } from "../../energy.ts";
import { PROBE_STRIDE } from "./centrality.ts";
import { type GreedyEnergy, type State, worthwhile } from "./greedy_energy.ts";
import { type Move, MovesAt } from "./moves.ts";

export interface MoveRequest extends State {
  vertex: number;
  /** What the elements at and beside the vertex cover, which spares a worker their fits. */
  covered: [Simplex, Uint32Array][];
  /** Ways from the vertex to surface that is served badly. */
  paths: number[][];
  weights: EnergyWeights;
  /** How many elements a move may add. */
  room: number;
  seed: number;
}

export interface Proposal extends Pick<Move, "edit" | "relies"> {
  /** What the new elements cover. */
  covered: [Simplex, Uint32Array][];
}

/** A face lower than this share of its length is all rim, an edge in disguise. It is made only in place of one as thin. */
const SLIVER_ASPECT = 0.1;
/** How many of the most promising moves are fitted. Fits are the dearest step, and seldom change the order. */
const FINALISTS = 3;
/** The fit seldom takes much away. If a move keeps this share of its promise, no other can be much better. */
const PROMISE_KEPT = 0.7;
/** A first estimate looks at no more probes than this, about a tenth of them: it is made for every move. */
const MOST_PROBES = 160;

/** What is at stake when some elements go: the samples they alone cover, and the probes they are nearest to. */
interface Stake {
  holes: number[];
  probes: number[];
  /** How many probes each of those stands for. */
  stride: number;
  /** Each probe's least stretch without those elements. */
  rest: Float32Array;
  /** The energy of these samples and probes, and of the elements, now. */
  energy: number;
}

interface Candidate {
  move: Move;
  change: Edit;
  stake: Stake;
  /** The change in energy were every hole covered. */
  fixed: number;
  /** An estimate of the change in energy that errs low. */
  bound: number;
  raysCast: boolean;
}

class Appraiser {
  private readonly stakes = new Map<string, Stake>();
  /** The uncovered samples within reach of the vertex, with the rest of their holes. */
  private readonly open: number[];
  /** For each probe, whether it is within reach of the vertex. */
  private readonly isNear: Uint8Array;
  /** The elements that a move can remove: those at the vertex and at its neighbours. */
  private readonly local: Simplex[];
  /** Each probe's least stretch among the others. */
  private readonly stretchFromFar: Float32Array;

  constructor(private readonly energy: GreedyEnergy, private readonly request: MoveRequest, complex: Complex) {
    const { coverage, gapError, centrality } = energy, { vertex, paths, elements, counts } = request;
    const inPlay = distinct([...complex.star(vertex), ...paths.map((path) => path.slice(-1))]);
    const near = inPlay.map((s) => coverage.near(coverage.element(s)));
    this.open = gapError.holesAt(counts, near);
    this.isNear = new Uint8Array(centrality.probeCount);
    for (const list of near) for (const i of list) this.isNear[i / PROBE_STRIDE | 0] = 1;
    const around = new Set([vertex, ...complex.neighbours(vertex)]);
    const isLocal = (s: Simplex): boolean => s.some((v) => around.has(v));
    this.local = elements.filter(isLocal);
    this.stretchFromFar = centrality.leastStretches(elements.filter((s) => !isLocal(s)));
  }

  /** Many moves remove the same elements, and share one stake. */
  private stakeOf(remove: Simplex[]): Stake {
    const { coverage, gapError, centrality } = this.energy, { counts, weights } = this.request;
    const keys = remove.map(keyOf), known = this.stakes.get(keys.join(" "));
    if (known) return known;
    for (const s of remove) coverage.count(counts, s, -1);
    const holes = gapError.holesAt(counts, [this.open, ...remove.map((s) => coverage.of(s))]);
    for (const s of remove) coverage.count(counts, s, 1);
    const staying = this.local.filter((s) => !keys.includes(keyOf(s)));
    const rest = centrality.leastStretches(staying, this.stretchFromFar);
    const now = centrality.leastStretches(remove, rest), atStake: number[] = [];
    for (let probe = 0; probe < now.length; probe++) {
      const mayWorsen = now[probe] < rest[probe], mayImprove = now[probe] > 0 && this.isNear[probe];
      if (mayWorsen || mayImprove) atStake.push(probe);
    }
    const stride = Math.ceil(atStake.length / MOST_PROBES);
    const probes = atStake.filter((_, k) => k % stride === 0);
    const error = gapError.of(holes.filter((i) => counts[i] === 0));
    const stretch = probes.reduce((sum, probe) => sum + now[probe], 0);
    const energy = weights.coverage * error + weights.centrality * stride * stretch + weights.count * remove.length;
    const stake = { holes, probes, stride, rest, energy };
    this.stakes.set(keys.join(" "), stake);
    return stake;
  }

  /** A first estimate, with no rays; nothing as soon as it is plain that the move does not pay. */
  appraise(move: Move, change: Edit): Candidate | undefined {
    const { coverage, centrality } = this.energy, { weights } = this.request, enough = worthwhile(weights);
    const stake = this.stakeOf(change.remove), added = change.add.map((s) => coverage.element(s));
    const { add, remove } = move.edit;
    const own = centrality.bulkOf(add) - centrality.bulkOf(remove) - centrality.squeezeOf(remove);
    let fixed = weights.count * change.add.length + weights.centrality * own - stake.energy +
      this.energy.termChange(this.request, change);
    for (const probe of stake.probes) {
      let least = stake.rest[probe];
      for (const element of added) if (least > 0) least = Math.min(least, centrality.stretch(element, probe));
      fixed += weights.centrality * stake.stride * least;
      if (fixed >= enough) return undefined;
    }
    const candidate = { move, change, stake, fixed, bound: 0, raysCast: false };
    candidate.bound = this.boundBy("faces", candidate);
    if (candidate.bound >= enough || !add.every((s) => coverage.domain.holds(s))) return undefined;
    const squeeze = weights.centrality * centrality.squeezeOf(add);
    return { ...candidate, fixed: fixed + squeeze, bound: candidate.bound + squeeze };
  }

  /** The change in energy if the new elements covered every hole that passes the test. */
  boundBy(test: "faces" | "sees", { change, fixed, stake: { holes } }: Candidate): number {
    const { coverage, gapError } = this.energy;
    for (const s of change.add.toReversed()) {
      const element = coverage.element(s);
      holes = holes.filter((i) => !coverage[test](element, i));
    }
    return fixed + this.request.weights.coverage * gapError.of(holes);
  }
}

/** Whether an edit makes a sliver, thinner than any face that it removes. */
function makesSliver(domain: MedialDomain, { add, remove }: Edit): boolean {
  const aspectOf = ([a, b, c]: Simplex): number =>
    c === undefined ? 1 : aspect(domain.point(a), domain.point(b), domain.point(c));
  return Math.min(...add.map(aspectOf)) < Math.min(SLIVER_ASPECT, ...remove.map(aspectOf));
}

export function bestMove(energy: GreedyEnergy, request: MoveRequest): Proposal | undefined {
  const { coverage } = energy, { domain } = coverage, complex = new Complex(request.elements);
  for (const [s, covered] of request.covered) coverage.remember(s, covered);
  const appraiser = new Appraiser(energy, request, complex), candidates: Candidate[] = [];
  const moves = new MovesAt(domain, complex, request.vertex, seededRandom(request.seed));
  for (const move of moves.all(request.paths)) {
    if (makesSliver(domain, move.edit)) continue;
    const change = complex.elementChange(move.edit);
    if (change.add.length - change.remove.length > request.room) continue;
    const candidate = appraiser.appraise(move, change);
    if (candidate) candidates.push(candidate);
  }

  // Branch and bound: the most promising move is looked at more closely until one is known to be the best.
  let best: Candidate | undefined, least = worthwhile(request.weights);
  for (let fitted = 0; fitted < FINALISTS && candidates.length > 0;) {
    candidates.sort((p, q) => q.bound - p.bound);
    const next = candidates.pop()!;
    if (next.bound >= least) break;
    if (!next.raysCast) {
      const isClear = next.move.isClear?.() ?? true;
      if (isClear) candidates.push({ ...next, bound: appraiser.boundBy("sees", next), raysCast: true });
      continue;
    }
    fitted++;
    const change = energy.change(request, next.move.edit, next.change, request.weights);
    if (change < least) {
      best = next;
      least = change;
    }
    if (change < PROMISE_KEPT * next.bound) break;
  }
  if (!best) return undefined;
  const { edit, relies } = best.move;
  return { edit, relies, covered: best.change.add.map((s) => [s, coverage.of(s)]) };
}
