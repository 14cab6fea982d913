/** Local edits of primitives that may fill a void, plug a tunnel or cut a beam. Which one does is found by trial. */
import type { Random } from "../../base/random.ts";
import { bounds } from "../../geometry/mesh.ts";
import { farthestPoints } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { innerPoint } from "../../geometry/union/burial.ts";
import { centroid, distance, lerp, type Vec3 } from "../../geometry/vector.ts";
import type { Settled } from "../free_surface.ts";
import { withdraw } from "../settle.ts";
import type { Sight } from "../sight.ts";
import { Change } from "./change.ts";
import type { Gap } from "./gaps.ts";
import { inflate } from "./inflate.ts";
import { floorOf } from "./floor.ts";
import { beamsOf, throatsOf } from "./throats.ts";
import type { Piece } from "./walls.ts";

/** The first trials fill the whole gap from the elements that see it best, which cures most voids. Later ones are random. */
const PLAIN_TRIALS = 4;
/** Drawing in takes several times as long as filling and seldom helps, so it waits for so many trials and is then this likely. */
const FILLING_TRIALS = 14, DRAWING_IN = 0.4;
/** Of the nearest elements, those that see most of a gap are asked to fill it. */
const ASKED = 24, FILLERS = 6;
/** A gap is filled at no more points than this. */
const FILL_POINTS = 16;
/** Spikes stand this many times as far from a gap's middle as its corners, so that the plateau between them covers it. */
const SPREAD = 1.15;
/** The chances that a cure aims at a short loop, where there is one, and that it draws in every primitive there. */
const AT_LOOP = 0.8, ALL_AT_ONCE = 0.3;

/** The part of a gap's floor that a cure aims at. */
interface Focus {
  pieces: readonly Piece[];
  /** The loop round a handle that they lie along, if they do. */
  loop?: Vec3[];
  /** Whether they lie along a beam, which only drawing in can cut. */
  isBeam?: boolean;
}

/** Where a gap's handles are likely to be cured, the likeliest first. */
function leadsIn({ pocket }: Gap): Focus[] {
  const floor = floorOf(pocket.floor);
  const along = (path: Vec3[]): Piece[] => {
    const on = new Set(path);
    return pocket.floor.filter(({ corners }) => corners.some((p) => on.has(p)));
  };
  const loops = throatsOf(floor).slice(0, 3 * pocket.handles + 1).map((loop) => ({ loop, pieces: along(loop) }));
  const beams = beamsOf(floor).slice(0, pocket.handles + 1).map((way) => ({ isBeam: true, pieces: along(way) }));
  return [...loops.slice(0, 1), ...beams, ...loops.slice(1)];
}

export class Cures {
  private readonly leads = new WeakMap<Gap, Focus[]>();

  /** `primitives` are as they stand, whatever is done to them meanwhile. */
  constructor(
    private readonly target: Solid,
    private readonly sights: readonly Sight[],
    private readonly primitives: readonly Settled[],
    private readonly random: Random,
  ) {}

  private anyOf<T>(list: readonly T[]): T {
    return list[Math.floor(this.random() * list.length)];
  }

  private atLoop(gap: Gap, drawsIn: boolean): Focus | undefined {
    if (!this.leads.has(gap)) this.leads.set(gap, leadsIn(gap));
    const leads = this.leads.get(gap)!.filter(({ isBeam }) => drawsIn || !isBeam);
    // Squaring favours the first.
    return leads[Math.floor(this.random() ** 2 * leads.length)];
  }

  /** The pieces nearest a random one: a few as often as many. */
  private anywhere(floor: readonly Piece[]): Focus {
    const [centre] = this.anyOf(floor).corners, count = Math.ceil(3 * (floor.length / 3) ** this.random());
    const byDistance = floor.map((piece) => ({ piece, away: distance(piece.corners[0], centre) })).sort((a, b) =>
      a.away - b.away
    );
    return { pieces: byDistance.slice(0, count).map(({ piece }) => piece) };
  }

  private focusOn(gap: Gap, trial: number, drawsIn: boolean): Focus {
    const { floor, handles } = gap.pocket;
    const atLoop = handles > 0 && this.random() < AT_LOOP ? this.atLoop(gap, drawsIn) : undefined;
    return atLoop ?? (trial < PLAIN_TRIALS ? { pieces: floor } : this.anywhere(floor));
  }

  /** The primitives whose elements see most of some points. */
  private seersOf(points: readonly Vec3[], { pieces }: Focus): number[] {
    const { sights } = this, middle = centroid(points), stretches = sights.map((sight) => sight.stretch(middle));
    const nearest = [...sights.keys()].sort((i, j) => stretches[i] - stretches[j]).slice(0, ASKED);
    const views = [...new Set([...nearest, ...pieces.map(({ wall }) => wall.primitive)])]
      .map((i) => ({ i, seen: points.filter((p) => sights[i].meets(p)).length }));
    return views.filter(({ seen }) => seen > 0).sort((a, b) => b.seen - a.seen).slice(0, FILLERS).map(({ i }) => i);
  }

  /** Pushes the primitive of the seer with this rank out over the focus. */
  private fill(focus: Focus, isSharp: boolean, rank: number): Change[] {
    const { target, sights, primitives } = this, { pieces, loop } = focus;
    const centre = loop && centroid(loop);
    const places = centre
      ? [centre, ...loop.map((p) => lerp(p, centre, 0.1))]
      : pieces.flatMap(({ corners }) => isSharp ? corners : [innerPoint(...corners)]);
    const points = farthestPoints(places, FILL_POINTS), seers = this.seersOf(points, focus);
    if (seers.length === 0) return [];
    const i = seers[rank % seers.length], { min, max, size } = bounds(points.flat()), middle = lerp(min, max, 0.5);
    const pushes = points.map((p) => ({ point: isSharp ? lerp(middle, p, SPREAD) : p, by: 2 * size, isSharp }));
    return [new Change(target.mesh, i, primitives[i], inflate(target, sights[i].element, primitives[i], pushes), true)];
  }

  /** Draws in the walls at the focus. If it `letsGo` of their target vertices too, a void may open and be a mere pit. */
  private drawIn({ pieces }: Focus, by: number, letsGo: boolean): Change[] {
    const { target, sights, primitives } = this;
    const all = Map.groupBy(new Set(pieces.map(({ wall }) => wall)), (wall) => wall.primitive);
    const chosen = this.random() < ALL_AT_ONCE
      ? [...all.keys()].slice(0, FILLERS)
      : [this.anyOf(pieces).wall.primitive];
    return chosen.flatMap((i) => {
      const places = all.get(i)!.flatMap(({ corners, pins }) => corners.filter((_, k) => letsGo || pins[k] < 0));
      const after = withdraw(target, sights[i].element, primitives[i], places, by);
      return after ? [new Change(target.mesh, i, primitives[i], { ...primitives[i], ...after }, false)] : [];
    });
  }

  /** One cure for a gap that has been tried so often. */
  propose(gap: Gap, trial: number): Change[] {
    const { random } = this, drawsIn = trial >= FILLING_TRIALS && random() < DRAWING_IN;
    const focus = this.focusOn(gap, trial, drawsIn);
    if (drawsIn) return this.drawIn(focus, gap.depth * 4 ** (2 * random() - 1), random() < 0.5);
    if (trial < PLAIN_TRIALS) return this.fill(focus, trial % 2 === 0, trial >> 1);
    return this.fill(focus, random() < 0.5, Math.floor(random() * FILLERS));
  }
}
