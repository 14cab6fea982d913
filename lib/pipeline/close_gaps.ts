/**
 * Closes the loop that the paper leaves open: it finds what the primitives have left uncovered, and covers it. The
 * cheap cures come first. A lost triangle is offered to another primitive, then a primitive is pushed into the gap, and
 * only a gap that is still deep, or is a tunnel or a void, gets a branch.
 */
import { type Checkpoint, during } from "../base/progress.ts";
import { tidied } from "../diagram/reconstruct.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { bettiOfShells, shells } from "../geometry/mesh.ts";
import { spread } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { unionBoundary } from "../geometry/union/boundary.ts";
import { Burial } from "../geometry/union/burial.ts";
import { distance, pointAt, scale, type Vec3 } from "../geometry/vector.ts";
import { deepestOf, type Gap, gapsOf } from "../refine/gaps.ts";
import { pushesInto } from "../refine/pushes.ts";
import type { Sight } from "../refine/sight.ts";
import { type Aim, Sprouter } from "../refine/sprout.ts";
import { dearness } from "../search/energy.ts";
import type { Clothed, Wrapping } from "./wrap_skeleton.ts";

/** Where branches may grow, how many elements the skeleton may come to, and how dear they are beside the default. */
export interface Room {
  axis: MedialMesh;
  elements: number;
  price: number;
}

/**
 * A gap is worth a branch when it is deeper than this share of its distance from the skeleton, which spares a rough
 * surface, held between these shares of the size. The first rises with the price of an element.
 */
const DEEP_OF_DISTANCE = 0.1, LEAST_DEEP = 0.002, MOST_DEEP = 0.004;
/** One deeper than this share of the size, or of its distance from the skeleton, is worth the cures that cost nothing. */
const SHALLOW_OF_SIZE = 0.0004, SHALLOW_OF_DISTANCE = 0.05;
/** How often branches are grown, and how often primitives are pushed before each time. */
const GROWTHS = 5, PUSHES = 3;
/** Cures stop once the unions have taken this much work, or this many times the first's if that is more. */
const MOST_WORK = 1_200_000, LEAST_UNIONS = 4;
/** The most shallow tunnels and voids that get branches. */
const CURABLE = 10;
/** In one round, a gap gets at most this many branches towards this many aims. */
const BRANCHES_PER_GAP = 12, AIMS_PER_GAP = 120;
/** A tunnel or void is looked through at this many points. */
const BEHIND_PER_GAP = 12;
/** In choosing among rounds, a wrong topology counts as a gap of this many percent, and an element as one of this many. */
const WRONG_TOPOLOGY = 1.5, ELEMENT = 1e-4;

/** What a branch to a gap should see, the deepest first. */
function aimsIn({ lid, floor, changesTopology }: Gap, deep: number): Aim[] {
  const walls = floor.map((facet) => ({ ...facet, normal: scale(facet.normal, -1) }));
  const wanted = (list: Aim[]): Aim[] => list.filter(({ depth }) => changesTopology || depth > deep / 2);
  const aims = wanted(lid).length > 0 ? wanted(lid) : wanted(walls);
  return spread(aims.sort((a, b) => b.depth - a.depth), AIMS_PER_GAP);
}

class Closer {
  /** The best diagram so far. A cure can make things worse, and then it is not kept. */
  best?: Clothed;
  private leastFault = Infinity;
  /** Nothing once the union has failed to close. */
  private gaps?: Gap[];
  /** Whether the union as it stands has another topology than the solid. */
  private isWrong = false;
  private readonly burial = new Burial();
  /** Where branches have been aimed. */
  private readonly aimedAt: Vec3[] = [];
  private sights: Sight[] = [];
  private step = 0;
  private workLeft?: number;

  constructor(
    private readonly solid: Solid,
    private readonly wrapping: Wrapping,
    private readonly price: number,
    private readonly checkpoint: Checkpoint,
  ) {}

  /** The number of steps is not known ahead, so each takes a share of what is left. */
  private next(): Checkpoint {
    return during(this.checkpoint, 1 - 0.8 ** this.step, 1 - 0.8 ** ++this.step);
  }

  /** Unites the primitives, and finds the gaps. */
  async survey(): Promise<void> {
    const { wrapping, solid } = this, { refined } = wrapping, carried = refined.map(({ carried }) => carried);
    const untouched = carried.map(({ length }) => length);
    const boundary = await unionBoundary(refined.map(({ mesh }) => mesh), this.next(), untouched, this.burial);
    const gaps = this.gaps = boundary && gapsOf(wrapping.target, carried, boundary);
    this.sights = wrapping.sights;
    if (!boundary || !gaps) return;
    this.workLeft = (this.workLeft ?? Math.max(MOST_WORK, LEAST_UNIONS * boundary.work)) - boundary.work;
    const union = tidied(boundary), facets = gaps.flatMap(({ lid, floor }) => [...lid, ...floor]);
    const { centre, depth } = facets.reduce((a, b) => a.depth >= b.depth ? a : b, {
      centre: pointAt(union.positions, 0),
      depth: 0,
    });
    const worst = { point: centre, distance: 100 * depth / solid.size };
    this.isWrong = bettiOfShells(shells(union)).some((count, k) => count !== solid.betti[k]);
    const fault = worst.distance + WRONG_TOPOLOGY * +this.isWrong + ELEMENT * wrapping.elementCount;
    if (fault > this.leastFault) return;
    this.leastFault = fault;
    this.best = { ...wrapping.clothed, union, worst };
  }

  private deepIn({ floor }: Gap): number {
    const { sights, price, solid } = this, least = LEAST_DEEP * dearness(sights.length);
    const away = Math.min(...spread(floor, 20).map(({ primitive, centre }) => sights[primitive].distance(centre)));
    return price * solid.size * Math.min(MOST_DEEP, Math.max(least, DEEP_OF_DISTANCE * away / solid.size));
  }

  get isSpent(): boolean {
    return this.workLeft !== undefined && this.workLeft <= 0;
  }

  /** The gaps that are deep, or change the topology. */
  get serious(): Gap[] {
    return this.gaps?.filter((gap) => (gap.changesTopology && this.isWrong) || gap.depth > this.deepIn(gap)) ?? [];
  }

  /** Branches cure a few tunnels and voids. Among many they only make more. */
  get worthBranches(): Gap[] {
    const { serious } = this, deep = serious.filter((gap) => gap.depth > this.deepIn(gap));
    return serious.length - deep.length > CURABLE ? deep : serious;
  }

  /** Those whose lid is too deep for any push. */
  get unseen(): Gap[] {
    return this.serious.filter((gap) =>
      deepestOf(gap.lid) > this.deepIn(gap) && gap.lid.some(({ triangle }) => !this.wrapping.wasGiven(triangle))
    );
  }

  /** The gaps that are worth a cure that costs no element. */
  get visible(): Gap[] {
    const { sights } = this;
    return this.gaps?.filter(({ changesTopology, depth, floor: [facet] }) =>
      changesTopology || depth > SHALLOW_OF_SIZE * this.solid.size ||
      (facet && depth > SHALLOW_OF_DISTANCE * sights[facet.primitive].distance(facet.centre))
    ) ?? [];
  }

  /** Looks for other carriers of the gaps' lids, which may be new elements. */
  async offer(gaps: readonly Gap[]): Promise<void> {
    const { wrapping } = this;
    wrapping.offerAgain(gaps.flatMap(({ lid }) => lid.map(({ triangle }) => triangle)));
    for (const { floor, lid } of gaps) {
      if (lid.length === 0) wrapping.carryBehind(spread(floor, BEHIND_PER_GAP).map(({ centre }) => centre));
    }
    if (await this.wrapping.refine(this.next())) await this.survey();
  }

  async push(gaps: readonly Gap[]): Promise<void> {
    const { sights } = this;
    const all = Map.groupBy(gaps.flatMap((gap) => pushesInto(gap, sights)), ({ primitive }) => primitive);
    if (all.size === 0) return;
    const before = this.wrapping.refined;
    await this.wrapping.inflate(all, this.next());
    this.wrapping.refined.forEach(({ mesh }, i) => this.burial.succeed(before[i].mesh, mesh));
    await this.survey();
  }

  /** Tells whether any grew. */
  async grow(gaps: readonly Gap[], sprouter: Sprouter, mostElements: number): Promise<boolean> {
    const { wrapping, aimedAt } = this, before = wrapping.elementCount;
    for (const gap of gaps.toSorted((a, b) => b.depth - a.depth)) {
      await this.checkpoint(1 - 0.8 ** this.step);
      const deep = this.deepIn(gap);
      // A second branch to the same place would do no better than the first.
      let aims = aimsIn(gap, deep).filter(({ centre }) => aimedAt.every((p) => distance(p, centre) > deep / 2));
      const count = wrapping.elementCount,
        isWanted = (): boolean => wrapping.elementCount === count || aims[0].depth > 2 * deep;
      for (let k = 0; k < BRANCHES_PER_GAP && aims.length > 0 && isWanted(); k++) {
        const { positions, radii } = wrapping.skeleton, [first] = aims;
        const found = sprouter.toward(aims, Array.from(radii, (_, v) => pointAt(positions, v)));
        if (found && wrapping.elementCount + 2 * found.branch.points.length <= mostElements) {
          wrapping.grow(found.branch);
        }
        if (found) aimedAt.push(first.centre);
        // What no branch can reach yet may be reached from one that goes part of the way.
        aims = found?.unseen ?? aims.slice(Math.ceil(aims.length / 2));
      }
    }
    return wrapping.elementCount > before;
  }
}

/** Nothing if the primitives coincide so that their union cannot be traced. Without `room`, the skeleton stays. */
export async function closeGaps(
  solid: Solid,
  wrapping: Wrapping,
  room: Room | undefined,
  checkpoint: Checkpoint,
): Promise<Clothed | undefined> {
  const closer = new Closer(solid, wrapping, room?.price ?? 1, checkpoint);
  const sprouter = room && new Sprouter(solid, room.axis);
  await closer.survey();
  const grow = async (gaps: Gap[]): Promise<boolean> => !!sprouter && await closer.grow(gaps, sprouter, room.elements);
  // A gap whose lid is deep needs its branch whatever else is done.
  await grow(closer.unseen);
  await closer.offer(closer.visible);
  await closer.push(closer.visible);
  for (let growth = 0; growth < GROWTHS && !closer.isSpent; growth++) {
    const open = growth === 0 ? closer.unseen : closer.worthBranches;
    if (await grow(open)) await closer.offer(open);
    else if (growth > 1) break;
    for (let push = 0; push < PUSHES && !closer.isSpent; push++) await closer.push(closer.serious);
  }
  const { best } = closer;
  if (closer.isSpent && closer.serious.length > 0) best?.warnings.push("closing the gaps stopped at its cap on work");
  return best;
}
