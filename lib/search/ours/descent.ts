/** Sweeps over a skeleton, in which each legal edit that lowers the energy is made. */
import { edgeKey, type MedialMesh, type Simplex, simplexOf } from "../../geometry/medial_mesh.ts";
import { type Ball, centreOf } from "../../geometry/slab.ts";
import { aspect, clearance, type Solid } from "../../geometry/solid.ts";
import { distance, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { type EnergyTerm, termValue } from "../energy.ts";
import { nearestBall } from "./axis_paths.ts";
import { Envelope } from "./envelope.ts";
import { FINEST } from "./erosion.ts";
import { isLegal } from "./legality.ts";
import { ballAfter, changeOf, type Placement, placements, PRECISION, type Term } from "./placement.ts";
import type { Sample } from "./samples.ts";
import type { Edit, Facet, Skeleton } from "./skeleton.ts";
import { anchorCost, anchorTerm, tensionTerm, tubeCost, tubesOf, userTerm } from "./terms.ts";

/** An edit that fails to pay by less than this factor may pay once the vertices round it have moved. */
const NEAR_MISS = 2.5;

export interface Objective {
  samples: readonly Sample[];
  /** The weight of the tension. With any, a sheet is also never pinched in two. */
  tension: number;
  energyTerm?: EnergyTerm;
}

/**
 * How hard a sweep tries. `rough` only merges a vertex into its neighbour, and judges that by their own samples. `fine`
 * also optimises the merged vertex's place, and judges by all samples. `final` also tries an edit that nearly pays,
 * moves the vertices round it, and undoes it if it still does not pay.
 */
export type Effort = "rough" | "fine" | "final";

interface Proposal {
  edit: Edit;
  terms: Term[];
  places: Placement[];
}

/** An edit that has been made, and what it did to the energy apart from the price of elements. */
interface Made {
  change: number;
  undo(): void;
}

export class Descent {
  /** How many edits have been tried. */
  evaluations = 0;
  /** The price of one element. */
  price = 0;
  effort: Effort = "rough";
  private readonly envelope: Envelope;
  /** What contracting each edge cost for each element saved, when last tried. */
  private readonly costs = new Map<number, number>();
  /** The vertices that found no better place, and round which nothing has changed since. */
  private readonly atRest = new Set<number>();

  constructor(
    private readonly solid: Solid,
    readonly skeleton: Skeleton,
    private readonly objective: Objective,
    private readonly pause: () => Promise<void>,
  ) {
    this.envelope = new Envelope(objective.samples, skeleton.balls);
    this.envelope.claim(skeleton.facets);
  }

  private get userEnergy(): number {
    const { energyTerm } = this.objective;
    return energyTerm ? termValue(energyTerm, this.skeleton.toMesh()) : 0;
  }

  /** Without the price of the elements. */
  get energy(): number {
    const { skeleton, envelope, objective } = this, { balls, sources, facets } = skeleton;
    const ofAnchors = skeleton.vertices().reduce((sum, v) => sum + anchorCost(sources[v].anchors, balls[v]), 0);
    const ofTubes = tubeCost(tubesOf([...facets].map(({ corners }) => corners)), skeleton);
    return envelope.cost + ofAnchors + objective.tension * ofTubes + this.userEnergy;
  }

  begin(price: number, effort: Effort): void {
    if (effort !== this.effort || effort === "final") this.costs.clear();
    this.price = price;
    this.effort = effort;
    // An edit gives its samples only to neighbouring facets, so they are first reassigned to their nearest.
    if (effort !== "rough") this.envelope.claim(this.skeleton.facets);
  }

  private async each<T>(items: readonly T[], visit: (item: T) => void): Promise<void> {
    for (let k = 0; k < items.length; k += 64) {
      await this.pause();
      items.slice(k, k + 64).forEach(visit);
    }
  }

  /** The neighbours to which the samples of some facets may go. */
  private rivalsOf(facets: readonly Facet[]): Facet[] {
    return this.effort !== "rough" ? this.skeleton.around(facets) : [];
  }

  /** An edit that changes the energy by more than this does not come near paying for its elements. */
  private nearMiss({ elements }: Edit): number {
    return -this.price * elements * NEAR_MISS ** -Math.sign(elements);
  }

  private propose(edit: Edit, starts: readonly Ball[], mayMove: boolean = true): Proposal {
    const { solid, skeleton, envelope, objective: { tension, energyTerm } } = this;
    const isRough = this.effort === "rough";
    envelope.open(edit.removed, this.rivalsOf(edit.removed));
    if (edit.removed.length === 0) envelope.widen(edit.links, starts[0]);
    const terms: Term[] = [anchorTerm(edit), {
      change: (ball) => envelope.change(edit.links, ball),
      linearise: (ball, model) => envelope.linearise(edit.links, ball, model),
    }];
    if (tension > 0 && !isRough) terms.push(tensionTerm(skeleton, edit, tension));
    if (energyTerm && !isRough) terms.push(userTerm(skeleton, edit, energyTerm, this.userEnergy));
    this.evaluations++;
    return { edit, terms, places: placements(solid, terms, starts, mayMove && !isRough ? 2 : 0, this.nearMiss(edit)) };
  }

  /** Makes an edit at its best legal place, if that changes the energy by less than `most`. */
  private attempt({ edit, terms, places }: Proposal, most: number): Made | undefined {
    const { solid, skeleton, envelope } = this;
    const isRough = this.effort === "rough";
    for (const place of places.filter(({ change }) => change < most)) {
      if (!isLegal(solid, skeleton.balls, edit, place.ball)) continue;
      if (!isRough) envelope.widen(edit.links, place.ball);
      const change = isRough ? place.change : changeOf(terms, place.ball);
      if (change >= most) continue;
      const [made, undoEdit] = skeleton.apply(edit, place.ball);
      envelope.update(made);
      if (!isRough) made.forEach(({ corners }) => corners.forEach((v) => this.atRest.delete(v)));
      const undo = (): void => {
        envelope.open(made, this.rivalsOf(made));
        undoEdit();
        envelope.update(edit.removed);
        envelope.claim(edit.removed);
      };
      return { change, undo };
    }
  }

  private move(v: number): Made | undefined {
    const { skeleton, atRest } = this;
    if (atRest.has(v)) return undefined;
    atRest.add(v);
    return this.attempt(this.propose(skeleton.move(v), [skeleton.balls[v]]), -PRECISION * this.price);
  }

  /** Makes an edit that adds or saves elements, if that lowers the energy with their price. */
  private trade(proposal: Proposal): boolean {
    const { apex, elements } = proposal.edit;
    const most = -this.price * elements;
    if (this.attempt(proposal, most)) return true;
    const first = this.effort === "final" && this.attempt(proposal, this.nearMiss(proposal.edit));
    if (!first) return false;
    const made = [first];
    for (const v of [...this.skeleton.neighbours(apex), apex]) {
      made.push(...[this.move(v) ?? []].flat());
      if (made.reduce((sum, { change }) => sum + change, 0) < most) return true;
    }
    for (const { undo } of made.reverse()) undo();
    return false;
  }

  private lengthOf([a, b]: Simplex): number {
    return distance(centreOf(this.skeleton.balls[a]), centreOf(this.skeleton.balls[b]));
  }

  private leastAspect(faces: readonly Simplex[]): number {
    const point = (v: number): Vec3 => centreOf(this.skeleton.balls[v]);
    return Math.min(...faces.map(([a, b, c]) => aspect(point(a), point(b), point(c))));
  }

  /** A strip no wider than its balls is as good as a tube, and may close up. */
  private pinches([a, b]: Simplex): boolean {
    const { skeleton } = this;
    const diameter = 2 * Math.max(skeleton.balls[a][3], skeleton.balls[b][3], FINEST * this.solid.size);
    return this.lengthOf([a, b]) > diameter && skeleton.crossesSheet(a, b);
  }

  private contractEdge([a, b]: Simplex): Edit | undefined {
    const { skeleton } = this;
    const edit = this.objective.tension > 0 && this.pinches([a, b]) ? undefined : skeleton.contraction(a, b);
    if (!edit) return undefined;
    const proposal = this.propose(edit, [skeleton.balls[a], skeleton.balls[b]]);
    this.costs.set(edgeKey(a, b), proposal.places[0].change / -edit.elements);
    return this.trade(proposal) ? edit : undefined;
  }

  /** Removes a face by its free side. With tension, only if that costs next to nothing, or sheets would tear. */
  private collapseFace([a, b]: Simplex): Edit | undefined {
    const edit = this.skeleton.collapse(a, b);
    if (!edit || edit.elements >= 0) return undefined;
    const proposal = this.propose(edit, [edit.origins[0].ball], false);
    return this.attempt(proposal, (this.objective.tension > 0 ? PRECISION : 1) * this.price) && edit;
  }

  /** Contracts edges, the shortest first, until none pays or `least` elements are left. */
  async contract(least: number): Promise<void> {
    const { skeleton, costs } = this;
    for (let edges = skeleton.edges(); edges.length > 0 && skeleton.elementCount > least;) {
      // A vertex takes part once in a sweep, which keeps the sizes even. The next sweep has the edges that changed.
      const merged = new Set<number>(), changed = new Map<number, Simplex>();
      const byLength = edges.map((edge) => ({ edge, length: this.lengthOf(edge) })).sort((a, b) => a.length - b.length);
      await this.each(byLength, ({ edge }) => {
        const [a, b] = edge;
        if (skeleton.elementCount <= least) return;
        if (merged.has(a) || merged.has(b)) return changed.set(edgeKey(a, b), edge);
        if (costs.get(edgeKey(a, b))! > NEAR_MISS * this.price) return;
        const edit = this.contractEdge(edge) ?? this.collapseFace(edge);
        if (!edit) return;
        merged.add(a).add(b);
        for (const v of skeleton.neighbours(edit.apex)) {
          changed.set(edgeKey(v, edit.apex), simplexOf(v, edit.apex));
          costs.delete(edgeKey(v, edit.apex));
        }
      });
      edges = [...changed.values()].filter(([a, b]) => skeleton.facetsOn(a, b).length > 0);
    }
  }

  /** Flips sides and moves vertices. Of two diagonals that are as good, the one with the wider faces is taken. */
  async relax(): Promise<void> {
    const { skeleton } = this;
    await this.each(skeleton.edges(), ([a, b]) => {
      const edit = skeleton.flip(a, b);
      if (!edit) return;
      const before = edit.removed.map(({ corners }) => corners), after = edit.links.map((link) => [edit.apex, ...link]);
      const widens = this.leastAspect(after) > this.leastAspect(before);
      this.attempt(this.propose(edit, [skeleton.balls[edit.apex]], false), (widens ? 1 : -1) * PRECISION * this.price);
    });
    await this.each(skeleton.vertices(), (v) => this.move(v));
  }

  /** Splits the edges where that pays, up to `most` elements. */
  async split(most: number): Promise<void> {
    const { skeleton, solid } = this;
    await this.each(skeleton.edges(), ([a, b]) => {
      const edit = skeleton.split(a, b), middle = centreOf(edit.origins[0].ball);
      if (skeleton.elementCount + edit.elements > most) return;
      this.trade(this.propose(edit, [[...middle, clearance(solid, middle)]]));
    });
  }

  /** Tries a new edge at each vertex, to the ball of the axis that is nearest to its farthest sample. */
  async branch(axis: MedialMesh, most: number): Promise<void> {
    const { skeleton, solid, envelope } = this;
    await this.each(skeleton.vertices(), (v) => {
      const sample = envelope.farthest(skeleton.stars[v]);
      if (!sample || skeleton.elementCount + 2 > most) return;
      const nearest = nearestBall(axis, sample.centre);
      const edit = skeleton.branch(v, axis.radii[nearest]), from = centreOf(skeleton.balls[v]);
      const proposal = this.propose(edit, [ballAfter(solid, from, sub(pointAt(axis.positions, nearest), from))]);
      this.attempt(proposal, -this.price * edit.elements);
    });
  }
}
