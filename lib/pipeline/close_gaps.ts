/**
 * Closes the loop that the paper leaves open: it finds what the primitives have left uncovered, and covers it. The
 * cheap cures come first. A lost triangle is offered to another primitive, then a primitive is pushed into the gap, and
 * only a gap that is still deep, or a tunnel or void that no local edit ends, gets a branch.
 */
import { modeFast } from "simple-statistics";
import { type Checkpoint, during } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { tidied } from "../diagram/reconstruct.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { spread } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { distance, pointAt, scale, type Vec3 } from "../geometry/vector.ts";
import { Change } from "../refine/gaps/change.ts";
import { deepestOf, faultsOf, type Gap, gapsOf } from "../refine/gaps/gaps.ts";
import { mend } from "../refine/gaps/mend.ts";
import { pushesInto } from "../refine/gaps/pushes.ts";
import { type Aim, Sprouter } from "../refine/gaps/sprout.ts";
import { Survey } from "../refine/gaps/survey.ts";
import type { Sight } from "../refine/sight.ts";
import type { Clothed, Wrapping } from "./wrap_skeleton.ts";

/** Where branches may grow, how many elements the skeleton may come to, and how dear they are beside the default. */
export interface Room {
  axis: MedialMesh;
  elements: number;
  price: number;
}

/**
 * A gap is worth a branch when it is deeper than this share of its distance from the skeleton, which spares a rough
 * surface, held between these shares of the size.
 */
const DEEP_OF_DISTANCE = 0.2, LEAST_DEEP = 0.002, MOST_DEEP = 0.004;
/** The least rises in proportion beyond this many elements, but stays below the 1% that a build warns of. */
const READABLE = 50, DEAREST_DEEP = 0.009;
/** One deeper than this share of the size, or of its distance from the skeleton, is worth the cures that cost nothing. */
const SHALLOW_OF_SIZE = 0.0004, SHALLOW_OF_DISTANCE = 0.05;
/** How often branches are grown to deep gaps, and how often primitives are pushed after each time. */
const SPROUTINGS = 5, PUSHES = 3;
/** How often voids and tunnels are mended, with branches to those that are left in between, and the work for each time. */
const MENDINGS = 5, WORK_OF_MENDING = 300_000;
/** So many faults would outlast all that work. */
const MOST_FAULTS = 70;
/** Cures stop after this much work, in triangles and crossings cut. */
const MOST_WORK = 1_500_000;
/** The most shallow tunnels and voids that get branches. Among many, branches only make more. */
const CURABLE = 10;
/** How often the primitives that a union fails on are made anew. */
const REMAKINGS = 3;
/** In one round, a gap gets at most this many branches towards this many aims. */
const BRANCHES_PER_GAP = 12, AIMS_PER_GAP = 120;
/** A tunnel or void is looked through at this many points. */
const BEHIND_PER_GAP = 12;
/** In choosing among rounds, a wrong topology, each of its faults and each element count as so many percent of depth. */
const WRONG_TOPOLOGY = 1.5, FAULT = 0.01, ELEMENT = 1e-4;

/** What a branch to a gap should see, the deepest first. */
function aimsIn({ lid, floor, changesTopology }: Gap, deep: number): Aim[] {
  const walls = floor.map((facet) => ({ ...facet, normal: scale(facet.normal, -1) }));
  const wanted = (list: Aim[]): Aim[] => list.filter(({ depth }) => changesTopology || depth > deep / 2);
  const aims = wanted(lid).length > 0 ? wanted(lid) : wanted(walls);
  return spread(aims.sort((a, b) => b.depth - a.depth), AIMS_PER_GAP);
}

class Closer {
  /** Gives the best diagram so far. A cure can make things worse, and then it is not kept. */
  private best?: () => Promise<Clothed>;
  private leastFault = Infinity;
  /** Nothing once the union has failed to close. */
  private survey?: Survey;
  private readonly sprouter?: Sprouter;
  private readonly random = seededRandom(1);
  /** Where branches have been aimed. */
  private readonly aimedAt: Vec3[] = [];
  private sights: Sight[] = [];
  private step = 0;
  /** That of the earlier surveys. */
  private work = 0;

  constructor(
    private readonly solid: Solid,
    private wrapping: Wrapping,
    private readonly room: Room | undefined,
    private readonly checkpoint: Checkpoint,
  ) {
    this.sprouter = room && new Sprouter(solid, room.axis);
  }

  /** The number of steps is not known ahead, so each takes a share of what is left. */
  private next(): Checkpoint {
    return during(this.checkpoint, 1 - 0.8 ** this.step, 1 - 0.8 ** ++this.step);
  }

  private get gaps(): readonly Gap[] {
    return this.survey?.gaps ?? [];
  }

  private get isWrong(): boolean {
    return this.survey?.keepsTopology === false;
  }

  private get isSpent(): boolean {
    return this.work + (this.survey?.work ?? 0) > MOST_WORK;
  }

  private get faults(): number {
    return faultsOf(this.faulty.map(({ pocket }) => pocket));
  }

  /** Unites the primitives, and finds the gaps. */
  private async unite(): Promise<void> {
    const { wrapping } = this;
    this.work += this.survey?.work ?? 0;
    this.sights = wrapping.sights;
    for (let tries = 0;; tries++) {
      const found = await Survey.of(wrapping.target, wrapping.refined, wrapping.burial, this.next());
      this.survey = found instanceof Survey ? found : undefined;
      if (found instanceof Survey || tries === REMAKINGS) break;
      await wrapping.remake(found, this.next());
    }
    this.review();
  }

  /** Keeps the diagram as it stands, if it is the best so far. */
  private review(): void {
    const { wrapping, solid, survey, gaps } = this;
    if (!survey) return;
    const facets = gaps.flatMap(({ lid, floor }) => [...lid, ...floor]);
    const nowhere = { centre: pointAt(solid.mesh.positions, 0), depth: 0 };
    const { centre, depth } = facets.reduce((a, b) => a.depth >= b.depth ? a : b, nowhere);
    const worst = { point: centre, distance: 100 * depth / solid.size };
    const fault = worst.distance + WRONG_TOPOLOGY * +this.isWrong + FAULT * this.faults +
      ELEMENT * wrapping.elementCount;
    if (fault > this.leastFault) return;
    this.leastFault = fault;
    const { clothed } = wrapping, unite = survey.snapshot();
    this.best = async (): Promise<Clothed> => {
      const union = await unite(this.next());
      return { ...clothed, union: union && tidied(union), worst };
    };
  }

  /** From the nearest of the elements whose primitives show in it. */
  private distanceOf({ floor }: Gap): number {
    return Math.min(...spread(floor, 20).map(({ primitive, centre }) => this.sights[primitive].distance(centre)));
  }

  private deepIn(gap: Gap): number {
    const { sights, room, solid } = this,
      least = Math.min(DEAREST_DEEP, LEAST_DEEP * Math.max(1, sights.length / READABLE));
    const away = this.distanceOf(gap);
    return (room?.price ?? 1) * solid.size * Math.max(least, Math.min(MOST_DEEP, DEEP_OF_DISTANCE * away / solid.size));
  }

  private get deep(): Gap[] {
    return this.gaps.filter((gap) => gap.depth > this.deepIn(gap));
  }

  private get faulty(): Gap[] {
    return this.isWrong ? this.gaps.filter(({ changesTopology }) => changesTopology) : [];
  }

  /** The gaps whose lid is too deep for any push. */
  private get unseen(): Gap[] {
    return this.deep.filter((gap) =>
      deepestOf(gap.lid) > this.deepIn(gap) && gap.lid.some(({ triangle }) => !this.wrapping.wasGiven(triangle))
    );
  }

  /** The gaps that are worth a cure that costs no element. */
  private get visible(): Gap[] {
    return this.gaps.filter((gap) =>
      gap.changesTopology ||
      gap.depth > Math.min(SHALLOW_OF_SIZE * this.solid.size, SHALLOW_OF_DISTANCE * this.distanceOf(gap))
    );
  }

  /** Looks for other carriers of the gaps' lids, which may be new elements. */
  private async offer(gaps: readonly Gap[]): Promise<void> {
    const { wrapping } = this;
    wrapping.offerAgain(gaps.flatMap(({ lid }) => lid.map(({ triangle }) => triangle)));
    for (const { floor, lid } of gaps) {
      if (lid.length === 0) wrapping.carryBehind(spread(floor, BEHIND_PER_GAP).map(({ centre }) => centre));
    }
    if (await wrapping.refine(this.next())) await this.unite();
  }

  /** Makes anew the primitive that shows most in each of some gaps, which gives mending another start. */
  private async remake(gaps: readonly Gap[]): Promise<void> {
    const primitives = gaps.filter(({ floor }) => floor.length > 0).map(({ floor }) =>
      modeFast(floor.map(({ primitive }) => primitive))
    );
    await this.wrapping.remake([...new Set(primitives)], this.next());
    await this.unite();
  }

  private async push(gaps: readonly Gap[]): Promise<void> {
    const { sights, survey, wrapping } = this;
    const all = Map.groupBy(gaps.flatMap((gap) => pushesInto(gap, sights)), ({ primitive }) => primitive);
    if (!survey || all.size === 0) return;
    const grown = await wrapping.inflated(all, this.next());
    const outcome = survey.foresee(
      [...grown].map(([i, after]) => new Change(survey.solid.mesh, i, survey.primitives[i], after, true)),
    );
    if (!outcome) return;
    survey.accept(outcome, gapsOf(survey.solid, outcome.after));
    wrapping.adopt(survey.primitives);
    this.review();
  }

  private async mend(): Promise<void> {
    const { survey, solid } = this;
    if (!survey || !this.isWrong) return;
    await mend(survey, this.sights, { work: WORK_OF_MENDING, depth: MOST_DEEP * solid.size }, this.random, this.next());
    this.wrapping.adopt(survey.primitives);
    this.review();
  }

  /** Grows branches to some gaps, and tells whether any grew. */
  private async sprout(gaps: readonly Gap[]): Promise<boolean> {
    const { wrapping, aimedAt, sprouter, room } = this, before = wrapping.elementCount;
    if (!sprouter || !room) return false;
    for (const gap of gaps.toSorted((a, b) => b.depth - a.depth)) {
      await this.checkpoint(1 - 0.8 ** this.step);
      const deep = this.deepIn(gap), count = wrapping.elementCount;
      // A second branch to the same place would do no better than the first.
      const apart = Math.min(deep, gap.depth) / 2;
      let aims = aimsIn(gap, deep).filter(({ centre }) => aimedAt.every((p) => distance(p, centre) > apart));
      const isWanted = (): boolean => wrapping.elementCount === count || aims[0].depth > 2 * deep;
      for (let k = 0; k < BRANCHES_PER_GAP && aims.length > 0 && isWanted(); k++) {
        const { positions, radii } = wrapping.skeleton, [first] = aims;
        const found = sprouter.toward(aims, Array.from(radii, (_, v) => pointAt(positions, v)));
        if (found && wrapping.elementCount + 2 * found.branch.points.length <= room.elements) {
          wrapping.grow(found.branch);
        }
        if (found) aimedAt.push(first.centre);
        // What no branch can reach yet may be reached from one that goes part of the way.
        aims = found?.unseen ?? aims.slice(Math.ceil(aims.length / 2));
      }
    }
    return wrapping.elementCount > before;
  }

  /** Begins again with a vertex on a curve for each gap that one would see. */
  private async splitEdges(): Promise<boolean> {
    const { wrapping, sprouter, room } = this;
    let { skeleton } = wrapping;
    for (const gap of this.unseen) {
      const aims = aimsIn(gap, this.deepIn(gap));
      if (!room || aims.length === 0 || elementsOf(skeleton).length + 2 > room.elements) continue;
      skeleton = sprouter!.splitToward(aims, skeleton) ?? skeleton;
    }
    if (skeleton === wrapping.skeleton) return false;
    this.wrapping = wrapping.anew(skeleton);
    await this.wrapping.refine(this.next());
    await this.unite();
    return true;
  }

  private async closeDeepGaps(): Promise<void> {
    if (await this.splitEdges()) await this.splitEdges();
    // A gap whose lid is deep needs its branch whatever else is done.
    await this.sprout(this.unseen);
    // Offers and pushes end about half of the faults. If that would leave too many, only depth is worth their time.
    const isHopeless = this.faults > 2 * MOST_FAULTS;
    await this.offer(isHopeless ? this.deep : this.visible);
    await this.push(isHopeless ? this.deep : this.visible);
    for (let round = 0; round < SPROUTINGS && !this.isSpent; round++) {
      const open = round === 0 ? this.unseen : this.deep;
      if (await this.sprout(open)) await this.offer(open);
      else if (round > 1) break;
      for (let push = 0; push < PUSHES; push++) await this.push(this.deep);
    }
  }

  private async restoreTopology(): Promise<void> {
    if (this.faults > MOST_FAULTS) return;
    await this.mend();
    for (let round = 1; round < MENDINGS && this.isWrong && !this.isSpent; round++) {
      const { faulty, survey } = this;
      if (faulty.length <= CURABLE) await this.sprout(faulty);
      await this.offer(faulty);
      if (this.survey === survey) await this.remake(faulty);
      await this.push(this.deep);
      await this.mend();
    }
  }

  async run(): Promise<Clothed | undefined> {
    await this.unite();
    await this.closeDeepGaps();
    await this.restoreTopology();
    const best = await this.best?.(), isOpen = this.isWrong || this.deep.length > 0;
    if (!this.survey) best?.warnings.push("closing the gaps stopped early, where primitives coincide");
    else if (this.faults > MOST_FAULTS || (this.isSpent && isOpen)) {
      best?.warnings.push("closing the gaps stopped at its cap on work");
    }
    return best;
  }
}

/** Nothing if the primitives coincide so that their union cannot be traced. Without `room`, the skeleton stays. */
export function closeGaps(
  solid: Solid,
  wrapping: Wrapping,
  room: Room | undefined,
  checkpoint: Checkpoint,
): Promise<Clothed | undefined> {
  return new Closer(solid, wrapping, room, checkpoint).run();
}
