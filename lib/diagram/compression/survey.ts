/** Shares a solid out among the elements, as marks: the points that each primitive must meet, stay under or cover. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { type Bounds, bounds, type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { buildPointBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, trianglesNearBox } from "../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { evenSamples, type SurfacePoints } from "../../geometry/sampling.ts";
import { addScaled, distance, dot, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";
import { type Bearing, bearingOf, type Element } from "../../primitives/element.ts";

export interface Mark extends Bearing {
  /** A primitive meets its `own` surface, stays under `foreign` surface, and covers `inner` points. */
  duty: "own" | "foreign" | "inner";
  /** Between the ray and the surface's normal: a radius that is wrong by 1 is this far off the surface. */
  cosine: number;
  /** The area that it stands for. */
  area: number;
}

/** An element's view of a point. */
interface Sight extends Bearing {
  element: number;
  cosine: number;
  /** The radius at which the ray leaves the solid. */
  exit: number;
}

/** The cap of a cone or slab sees most of what its corner's sphere does, and one seam is saved if it takes that. */
const SPHERE_HANDICAP = 1.3;
/** Seams cost bytes, so an element's cost falls with this power of its share: a tenfold share reaches 40% further. */
const GREED = 0.15, GREED_ROUNDS = 3;
/** Neighbours both meet the surface within this many sample spacings of their seam, so that no crack opens there. */
const OVERLAP = 1.3;
/** An element that is this much dearer than the owner stays well clear, and needs only one mark in so many. */
const REMOTE = 1.3, THINNING = 3;
/** An inner point is covered out to this multiple of its radius, which closes the gaps between such points. */
const SPARE = 1.25;

const DIAGONAL: Vec3 = [1, 1, 1];

export class Survey {
  /** For each element. */
  readonly marks: Mark[][];
  /** For each element, the points of its own surface, if it has any. */
  readonly territories: (Bvh | undefined)[] = [];
  /** Between samples. */
  readonly spacing: number;
  readonly size: number;
  private readonly cast: ReturnType<typeof rayCaster>;
  private readonly boxes: Pick<Bounds, "min" | "max">[];
  private readonly handicaps: number[];

  /** An element is asked only about points near its present primitive. */
  constructor(
    private readonly elements: Element[],
    primitives: readonly Mesh[],
    private readonly surface: Mesh,
    readonly bvh: Bvh,
    private readonly count: number,
  ) {
    this.cast = rayCaster(bvh);
    this.boxes = primitives.map(({ positions }) => {
      const { min, max, size } = bounds(positions);
      return { min: addScaled(min, DIAGONAL, -size / 8), max: addScaled(max, DIAGONAL, size / 8) };
    });
    this.handicaps = elements.map(({ radii }) => radii.length === 1 ? SPHERE_HANDICAP : 1);
    this.marks = elements.map(() => []);
    this.spacing = Math.sqrt(surfaceArea(surface) / count);
    this.size = bounds(surface.positions).size;
  }

  /** The radius at which a ray leaves the solid. */
  exit(foot: Vec3, direction: Vec3): number {
    return this.cast(foot[0], foot[1], foot[2], direction[0], direction[1], direction[2], 2 * this.size);
  }

  /** `normal` is left out for an inner point, which is seen as well as its ray has room beyond it. */
  private sightsOf(p: Vec3, normal?: Vec3): Sight[] {
    const sights: Sight[] = [];
    this.boxes.forEach(({ min, max }, element) => {
      if (p[0] < min[0] || p[1] < min[1] || p[2] < min[2] || p[0] > max[0] || p[1] > max[1] || p[2] > max[2]) return;
      const { foot, direction, radius } = bearingOf(this.elements[element], p);
      if (radius === 0 || normal && !(dot(normal, direction) > 0)) return;
      const exit = this.exit(foot, direction);
      const cosine = normal ? dot(normal, direction) : Math.min(1, 0.2 + 2 * (1 - radius / exit));
      if (exit > radius * (1 - 1e-6)) sights.push({ foot, direction, radius, element, cosine, exit });
    });
    return sights;
  }

  /** How much surface a small turn of the ray sweeps: the nearer and the more squarely seen, the less. */
  private cost({ radius, cosine, element }: Sight): number {
    return this.handicaps[element] * radius / cosine;
  }

  /** Of equals, such as two caps on one corner, always the first. */
  private best(sights: Sight[]): Sight {
    return sights.reduce((best, sight) => this.cost(sight) < this.cost(best) * (1 - 1e-9) ? sight : best);
  }

  private mark({ element, foot, direction, radius, cosine }: Sight, duty: Mark["duty"], samples: number): void {
    this.marks[element].push({ foot, direction, radius, cosine, duty, area: samples * this.spacing ** 2 });
  }

  private markInner(sights: Sight[], samples: number): void {
    if (sights.length === 0) return;
    const sight = this.best(sights), radius = Math.min(SPARE * sight.radius, (sight.radius + sight.exit) / 2);
    this.mark({ ...sight, radius, cosine: 1 }, "inner", samples);
  }

  /** Has some element cover a point of the solid. The mark weighs as much as so many samples. */
  cover(p: Vec3, samples: number): void {
    this.markInner(this.sightsOf(p), samples);
  }

  /** Has every element stay under a point of the surface. */
  shield(p: Vec3, samples: number): void {
    for (const sight of this.sightsOf(p)) this.mark({ ...sight, cosine: 1 }, "foreign", samples);
  }

  /** The element that owns each sample, or −1 if none sees it. */
  private ownersOf(seen: Sight[][]): number[] {
    const given = [...this.handicaps];
    for (let round = 0;; round++) {
      const owners = seen.map((sights) => sights.length > 0 ? this.best(sights).element : -1);
      if (round === GREED_ROUNDS) return owners;
      const shares = given.map(() => 0.001);
      for (const owner of owners) if (owner >= 0) shares[owner] += 1 / this.count;
      shares.forEach((share, e) => this.handicaps[e] = given[e] * share ** -GREED);
    }
  }

  private markSurface(positions: Float64Array, tree: Bvh, seen: Sight[][], owners: number[]): void {
    const overlap = OVERLAP * this.spacing, owned = this.elements.map((): number[] => []);
    seen.forEach((sights, i) => {
      if (sights.length === 0) return;
      const p = pointAt(positions, i), owner = this.best(sights);
      const neighbours = trianglesNearBox(tree, addScaled(p, DIAGONAL, -overlap), addScaled(p, DIAGONAL, overlap))
        .filter((j) => owners[j] !== owners[i] && distance(p, pointAt(positions, j)) < overlap).map((j) => owners[j]);
      for (const sight of sights) {
        if (sight === owner || neighbours.includes(sight.element) && sight.cosine > owner.cosine / 2) {
          this.mark(sight, "own", 1);
          owned[sight.element].push(...p);
        } else if (this.cost(sight) < REMOTE * this.cost(owner)) this.mark(sight, "foreign", 1);
        else if (i % THINNING === 0) this.mark(sight, "foreign", THINNING);
      }
    });
    for (const points of owned) {
      this.territories.push(points.length ? buildPointBvh(Float64Array.from(points)) : undefined);
    }
  }

  /** A point under a sample needs a mark only if no element's ray through it ends on that element's own surface. */
  private async markSolid(samples: SurfacePoints, tree: Bvh, owners: number[], checkpoint: Checkpoint): Promise<void> {
    const closest = new Float64Array(4), random = seededRandom(2);
    const endsOnOwn = ({ foot, direction, exit, element }: Sight): boolean => {
      distanceToSurface(tree, ...addScaled(foot, direction, exit), closest);
      return owners[closest[3]] === element;
    };
    for (let i = 0; i < this.count; i += 2) {
      if (i % 1024 === 0) await checkpoint(0.6 + 0.4 * i / this.count);
      const inward = scale(pointAt(samples.normals, i), -1);
      const start = addScaled(pointAt(samples.positions, i), inward, 1e-6 * this.size);
      const sights = this.sightsOf(addScaled(start, inward, this.exit(start, inward) / 2 * random()));
      sights.sort((a, b) => this.cost(a) - this.cost(b));
      if (!sights.some(endsOnOwn)) this.markInner(sights, 2 * THINNING);
    }
  }

  async shareOut(checkpoint: Checkpoint): Promise<void> {
    const samples = evenSamples(this.surface, this.count, seededRandom(1)), seen: Sight[][] = [];
    for (let i = 0; i < this.count; i++) {
      if (i % 1024 === 0) await checkpoint(0.5 * i / this.count);
      seen.push(this.sightsOf(pointAt(samples.positions, i), pointAt(samples.normals, i)));
    }
    const owners = this.ownersOf(seen), tree = buildPointBvh(samples.positions);
    this.markSurface(samples.positions, tree, seen, owners);
    await this.markSolid(samples, tree, owners, checkpoint);
  }
}
