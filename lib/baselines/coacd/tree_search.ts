/** The choice of a cut, by a Monte Carlo tree search that looks three cuts ahead and measures by Rv alone. */
import type { Random } from "../../base/random.ts";
import { UNIT, volumeTerm } from "./concavity.ts";
import type { Cut, Piece } from "./piece.ts";

// The authors' settings.
const ITERATIONS = 150, DEPTH = 3, SHIFT_ROUNDS = 10;
const STEPS_ACROSS = 21, LEAST_STEP = 0.01 * UNIT;
/** How near a candidate, and a shifted cut, may come to the end of a piece's box. */
const CANDIDATE_MARGIN = 0.015 * UNIT, SHIFT_MARGIN = 0.01 * UNIT;

/** The paths that are tried on the piece itself. They cost half as much as the shift. */
const FINALISTS = 10;

/** Where some cuts lead. */
interface State {
  /** The piece of largest Rv comes first, and is the next to be cut. */
  pieces: Piece[];
  cuts: Cut[];
  /** The largest Rv after each cut. */
  costs: number[];
}

interface Node {
  state: State;
  untried: Cut[];
  children: Node[];
  visits: number;
  /** The least score seen below the node, and the cuts that gave it. */
  score: number;
  path: Cut[];
}

const stepAlong = ({ box }: Piece, axis: number): number =>
  Math.max(LEAST_STEP, (box.max[axis] - box.min[axis]) / STEPS_ACROSS);

function candidates(piece: Piece): Cut[] {
  const { min, max } = piece.box, cuts: Cut[] = [];
  for (let axis = 0; axis < 3; axis++) {
    const step = stepAlong(piece, axis), margin = Math.max(CANDIDATE_MARGIN, step);
    const last = max[axis] - margin + 1e-6 * step;
    for (let at = min[axis] + margin; at <= last; at += step) cuts.push({ axis, at });
  }
  return cuts;
}

const uncut = (piece: Piece): State => ({ pieces: [piece], cuts: [], costs: [] });

function after({ pieces, cuts, costs }: State, cut: Cut, halves: Piece[] = pieces[0].split(cut)): State {
  const next = [...pieces.slice(1), ...halves.filter((half) => !half.isEmpty)].sort((a, b) => b.excess - a.excess);
  return { pieces: next, cuts: [...cuts, cut], costs: [...costs, volumeTerm(next[0].excess)] };
}

const scoreOf = ({ costs }: State): number => costs.reduce((sum, cost) => sum + cost) / costs.length;

interface Halving {
  cut: Cut;
  halves: Piece[];
}

/** Of a piece's three mid-planes, the one whose worse half has the least Rv. */
function bestHalving(piece: Piece): Halving {
  const { min, max } = piece.box;
  let best: Halving | undefined, least = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const cut = { axis, at: (min[axis] + max[axis]) / 2 }, halves = piece.split(cut);
    // One bad half spares the other's hull.
    if (halves.some((half) => half.excess >= least)) continue;
    best = { cut, halves };
    least = Math.max(halves[0].excess, halves[1].excess);
  }
  return best!;
}

class Tree {
  readonly root: Node;
  private readonly exploration: number;
  /** Many paths leave the same piece for later. */
  private readonly halvings = new WeakMap<Piece, Halving>();

  constructor(piece: Piece, private readonly random: Random) {
    this.root = this.nodeOf(uncut(piece));
    this.exploration = volumeTerm(piece.excess) / (DEPTH * Math.SQRT2);
  }

  private nodeOf(state: State): Node {
    const untried = state.cuts.length < DEPTH ? candidates(state.pieces[0]) : [];
    return { state, untried, children: [], visits: 0, score: Infinity, path: [] };
  }

  /** The child of least Q − C·√(2·ln N_parent / N_child). */
  private mostPromising({ children, visits }: Node): Node {
    const bound = (child: Node): number =>
      child.score - this.exploration * Math.sqrt(2 * Math.log(visits) / child.visits);
    return children.reduce((best, child) => bound(child) < bound(best) ? child : best);
  }

  private rollOut(state: State): State {
    while (state.cuts.length < DEPTH) {
      const [worst] = state.pieces, halving = this.halvings.get(worst) ?? bestHalving(worst);
      this.halvings.set(worst, halving);
      state = after(state, halving.cut, halving.halves);
    }
    return state;
  }

  /** Descends through fully expanded nodes, expands one plane at random, rolls out, and passes the score back up. */
  grow(): void {
    let node = this.root;
    const line = [node];
    while (node.untried.length === 0 && node.children.length > 0) {
      node = this.mostPromising(node);
      line.push(node);
    }
    if (node.untried.length > 0) {
      const [cut] = node.untried.splice(Math.floor(this.random() * node.untried.length), 1);
      const child = this.nodeOf(after(node.state, cut));
      node.children.push(child);
      line.push(child);
    }
    const end = this.rollOut(line.at(-1)!.state), score = scoreOf(end);
    for (const visited of line) {
      visited.visits++;
      if (score >= visited.score) continue;
      visited.score = score;
      visited.path = end.cuts;
    }
  }
}

/** The score of some cuts, each of the piece that is worst by then. */
function replay(piece: Piece, path: readonly Cut[]): number {
  return scoreOf(path.reduce((state, cut) => after(state, cut), uncut(piece)));
}

/** A path's first cut, moved by up to a step in a ternary search if the same later cuts then score better. */
function shifted(piece: Piece, [{ axis, at }, ...later]: readonly Cut[], score: number): Cut {
  const step = stepAlong(piece, axis);
  let low = Math.max(at - step, piece.box.min[axis] + SHIFT_MARGIN);
  let high = Math.min(at + step, piece.box.max[axis] - SHIFT_MARGIN);
  let best = { at, score };
  for (let round = 0; round < SHIFT_ROUNDS; round++) {
    const third = (high - low) / 3;
    const [left, right] = [low + third, high - third].map((at) => ({
      at,
      score: replay(piece, [{ axis, at }, ...later]),
    }));
    const better = left.score < right.score ? left : right;
    if (better === left) high = right.at;
    else low = left.at;
    if (better.score < best.score) best = better;
  }
  return { axis, at: best.at };
}

/**
 * The tree grows on `copy`, which is like the piece but quicker to cut. A plane that clears a bump of the copy may leave
 * a small part of the piece on its far side, so the best paths are scored again, and shifted, on the piece itself.
 * There is no cut for a piece too small to have candidates. `pause` is awaited between iterations.
 */
export async function chooseCut(
  piece: Piece,
  copy: Piece,
  random: Random,
  pause: () => Promise<void>,
): Promise<Cut | undefined> {
  const tree = new Tree(copy, random);
  if (tree.root.untried.length === 0) return undefined;
  for (let i = 0; i < ITERATIONS; i++) {
    if (i % 10 === 0) await pause();
    tree.grow();
  }
  const finalists = tree.root.children.sort((a, b) => a.score - b.score).slice(0, FINALISTS);
  const scores = finalists.map(({ path }) => replay(piece, path)), least = Math.min(...scores);
  return shifted(piece, finalists[scores.indexOf(least)].path, least);
}
