/**
 * The default search. It first decides the structure, which parts of the axis are curves and which are sheets, and only
 * then places vertices: edges are contracted, the cheapest first, for as long as that lowers the energy.
 */
import type { Checkpoint } from "../../../base/progress.ts";
import { Complex, keyOf, type SimplexKey } from "../../../geometry/complex.ts";
import type { MedialMesh, Simplex } from "../../../geometry/medial_mesh.ts";
import type { Solid } from "../../../geometry/solid.ts";
import { distance } from "../../../geometry/vector.ts";
import { dearness, type EnergyTerm, type EnergyWeights, termValue } from "../../energy.ts";
import { structureOf } from "./erosion.ts";
import { guidesOf } from "./guides.ts";
import { type Move, Outline } from "./outline.ts";

/** Radii count as at least this share of the size: detail finer than that is left to the primitives. */
export const SLACK = 0.005;
/** The price of an element rises through these shares of its weight, so that the cheap contractions come first. */
const OPENING = [1 / 4096, 1 / 1024, 1 / 256, 1 / 64];
/** In these rounds vertices are also fitted to their guides, and sides flipped. */
const CLOSING = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 0.35, 0.5, 0.7, 1, 1, 1];
/** A move that saves no element must gain this share of one's price. */
const WORTHWHILE = 0.01;
/** Rounds are late from this share of the weight on. Only then are places between the walls worth their many rays. */
const LATE = 0.5;
/** A sweep can halve the vertices, so this many could take an axis of 4,000 down to one. */
const MOST_SWEEPS = 12;
/** Stands for an allowance without limit. Infinity times a saving of no elements would not be a number. */
const UNLIMITED = Number.MAX_VALUE / 1e6;
/** The user's term costs a whole skeleton for each move, so it joins in once there are this few vertices. */
const TERM_VERTICES = 400;

export interface StructureOptions {
  weights: EnergyWeights;
  curves?: boolean;
  energyTerm?: EnergyTerm;
  /** Called after each round at or near the full price. */
  onRound: (skeleton: MedialMesh, energy: number, evaluations: number) => void;
}

class Simplifier {
  evaluations = 0;
  /** Counts up with each move. A vertex or an edge is tried again only if something near it has changed since. */
  private clock = 1;
  private readonly changedAt: number[] = [];
  private readonly triedAt = new Map<SimplexKey, number>();
  private vertexCount: number;

  constructor(readonly outline: Outline, private readonly options: StructureOptions) {
    this.vertexCount = outline.complex.vertices().length;
  }

  /** The user's term, once it has joined in. */
  private get activeTerm(): EnergyTerm | undefined {
    return this.vertexCount <= TERM_VERTICES ? this.options.energyTerm : undefined;
  }

  private term(skeleton: () => MedialMesh): number {
    const { activeTerm } = this;
    return activeTerm ? termValue(activeTerm, skeleton()) : 0;
  }

  get energy(): number {
    const { outline } = this, { centrality, count } = this.options.weights;
    return centrality * outline.misfit + count * outline.complex.elements().length + this.term(() => outline.toMesh());
  }

  private isDue(s: Simplex): boolean {
    const tried = this.triedAt.get(keyOf(s)) ?? 0;
    this.triedAt.set(keyOf(s), this.clock);
    return s.some((v) => (this.changedAt[v] ?? 1) > tried);
  }

  /** Makes the first sound move that changes the energy by less than `most`. */
  private makeFirst(moves: readonly Move[], price: number, most: number): boolean {
    const { outline } = this, { centrality } = this.options.weights;
    this.evaluations++;
    const pays = (move: Move): boolean => {
      const own = centrality * move.misfit + price * move.elements;
      if (!this.options.energyTerm && own >= most) return false;
      if (!move.isSound()) return false;
      const termChange = this.term(() => outline.after(move)) - this.term(() => outline.toMesh());
      return own + termChange < most;
    };
    const move = moves.find(pays);
    if (!move) return false;
    outline.make(move);
    this.clock++;
    for (const v of move.servers().flat()) this.changedAt[v] = this.clock;
    return true;
  }

  /** The shortest first. */
  private edges(): Simplex[] {
    const { complex, points } = this.outline;
    return complex.simplices().filter(({ length }) => length === 2)
      .map((edge) => ({ edge, length: distance(points[edge[0]], points[edge[1]]) }))
      .sort((a, b) => a.length - b.length).map(({ edge }) => edge);
  }

  /** How much misfit an element is worth. The user's term may pay for any. */
  private allowance(price: number): number {
    return this.activeTerm ? UNLIMITED : Math.min(price / this.options.weights.centrality, UNLIMITED);
  }

  /** Contracts edges, the shortest first, until none pays. A vertex takes part once in a sweep, which keeps sizes even. */
  async contract(price: number, thorough: boolean, checkpoint: () => Promise<void>): Promise<void> {
    const { outline } = this;
    const isLate = price >= LATE * this.options.weights.count;
    this.triedAt.clear();
    for (let sweep = 0, before = Infinity; sweep < MOST_SWEEPS && this.vertexCount < before; sweep++) {
      const merged = new Set<number>();
      before = this.vertexCount;
      for (const [k, edge] of this.edges().entries()) {
        if (k % 256 === 0) await checkpoint();
        if (edge.some((v) => merged.has(v)) || !this.isDue(edge)) continue;
        const moves = outline.gatherings(edge, this.allowance(price), thorough ? "fitted" : "ends");
        const betweenWalls = (): Move[] =>
          isLate && moves.length > 0 ? outline.gatherings(edge, this.allowance(price), "walls") : [];
        if (!this.makeFirst(moves, price, 0) && !this.makeFirst(betweenWalls(), price, 0)) continue;
        for (const v of edge) merged.add(v);
        this.vertexCount--;
      }
    }
  }

  /** Flips sides and moves vertices, at no change in their number. */
  async relax(price: number, checkpoint: () => Promise<void>): Promise<void> {
    const { outline } = this;
    for (const edge of this.edges()) {
      const flip = outline.flip(edge);
      if (!flip) continue;
      // A flip that widens its faces may cost what another must gain.
      const most = (flip.widening > 0 ? 1 : -1) * WORTHWHILE * price;
      this.makeFirst([flip], price, most);
    }
    for (const [k, v] of outline.complex.vertices().entries()) {
      if (k % 64 === 0) await checkpoint();
      this.makeFirst(outline.gatherings([v], 0, "fitted"), price, -WORTHWHILE * price);
    }
  }
}

export async function structureSearch(
  solid: Solid,
  axis: MedialMesh,
  options: StructureOptions,
  checkpoint: Checkpoint,
): Promise<MedialMesh> {
  const slack = SLACK * solid.size;
  const structure = new Complex(structureOf(solid, axis, slack, options.curves));
  const guides = guidesOf(axis, structure, slack);
  const outline = new Outline(solid, axis, structure, guides, slack);
  const simplifier = new Simplifier(outline, options);
  const rounds = [...OPENING, ...CLOSING];
  for (const [round, share] of rounds.entries()) {
    // Only in late rounds does the count of elements say how intricate the shape is.
    const surcharge = share < LATE ? 1 : dearness(structure.elements().length);
    const price = share * options.weights.count * surcharge;
    const thorough = round >= OPENING.length;
    const pause = (): Promise<void> => checkpoint(round / rounds.length);
    await simplifier.contract(price, thorough, pause);
    if (!thorough) continue;
    await simplifier.relax(price, pause);
    options.onRound(outline.toMesh(), simplifier.energy, simplifier.evaluations);
  }
  return outline.toMesh();
}
