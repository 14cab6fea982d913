/** Where on the medial axis the pointer is. */
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, type Solid } from "../geometry/solid.ts";
import { addScaled, dot, sub, unit, type Vec3 } from "../geometry/vector.ts";
import type { MedialDomain } from "../skeleton/medial_domain.ts";
import { projectionOnto, type Site } from "../skeleton/projection.ts";
import type { Input, Ray } from "./protocol.ts";

type Chord = [from: number, to: number];

const MOST_CROSSINGS = 1000;
/** The deepest point is looked for at this many places, then again round the best, this many times. */
const PLACES = 12, ROUNDS = 4;

/** The stretches of a ray that lie inside the solid, nearest first. */
function chordsOf({ bvh, size }: Solid, { origin, direction }: Ray): Chord[] {
  const chords: Chord[] = [];
  for (let from = 0, crossings = 0; crossings < MOST_CROSSINGS; crossings++) {
    const to = from + rayCaster(bvh)(...addScaled(origin, direction, from), ...direction, Infinity);
    if (to === Infinity) break;
    if (windingNumber(bvh, addScaled(origin, direction, (from + to) / 2)) > 0) chords.push([from, to]);
    from = to + 1e-6 * size;
  }
  return chords;
}

/** Clearance peaks along a chord where it crosses a sheet of the medial axis, or passes closest to a wire. */
function deepestPoint(solid: Solid, { origin, direction }: Ray, [from, to]: Chord): Vec3 {
  for (let round = 0; round < ROUNDS; round++) {
    const step = (to - from) / PLACES;
    const depths = Array.from(
      { length: PLACES - 1 },
      (_, k) => clearance(solid, addScaled(origin, direction, from + (k + 1) * step)),
    );
    from += depths.indexOf(Math.max(...depths)) * step;
    to = from + 2 * step;
  }
  return addScaled(origin, direction, (from + to) / 2);
}

export class Placement {
  private readonly project: (p: Vec3) => Site;

  constructor(private readonly domain: MedialDomain) {
    this.project = projectionOnto(domain.axis);
  }

  /** A click takes the first part that the ray meets. A drag takes the part nearest in depth to where it was. */
  private aim({ origin, direction }: Ray, near?: Vec3): Vec3 | undefined {
    const { solid } = this.domain, ray = { origin, direction: unit(direction) };
    const depth = near ? dot(sub(near, origin), ray.direction) : 0;
    const away = ([from, to]: Chord): number => Math.max(from - depth, depth - to);
    const [chord] = chordsOf(solid, ray).sort((a, b) => away(a) - away(b));
    return chord ? deepestPoint(solid, ray, chord) : near && addScaled(origin, ray.direction, depth);
  }

  /** A vertex by hand may lie anywhere on the axis. A site must be one of its vertices. */
  locate({ mode, ray, near }: Input<"locate">): Vec3 | undefined {
    const { domain } = this, aim = ray ? this.aim(ray, near) : near;
    if (!aim) return undefined;
    const { point } = this.project(aim);
    return mode === "sites" ? domain.point(domain.project(point)) : point;
  }
}
