/** Assigns the surface to the elements, as the points that each primitive must meet, stay under or cover. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { type Bounds, bounds, type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { buildPointBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, trianglesNearBox } from "../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { evenSamples, type SurfacePoints } from "../../geometry/sampling.ts";
import { addScaled, distance, dot, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";
import { type Bearing, bearingOf, type Element } from "../../primitives/element.ts";

export interface Constraint extends Bearing {
  /** A primitive must meet the points of its `own` patch, stay under `foreign` patches, and cover `inner` points. */
  kind: "own" | "foreign" | "inner";
  /** Between the ray and the surface's normal: a radius that is wrong by 1 is this far off the surface. */
  cosine: number;
  /** The area that it stands for. */
  area: number;
}

/** The ray from an element to a point that is visible from it. */
interface View extends Bearing {
  element: number;
  cosine: number;
  /** The radius at which the ray leaves the solid. */
  exit: number;
}

/** A sphere's cost factor. The cap of a cone or slab sees much the same surface, and takes it with one seam fewer. */
const SPHERE_COST = 1.3;
/** An element's cost falls with this power of its share of the area, since large patches save seams and so bytes. */
const PATCH_POWER = 0.15, ROUNDS = 3;
/** Neighbours both meet the surface within this many sample spacings of their seam, so that no crack opens there. */
const OVERLAP = 1.3;
/** An element that costs REMOTE times as much as a sample's owner stays well under it. One in THINNING such is kept. */
const REMOTE = 1.3, THINNING = 3;
/** An inner point is covered out to this multiple of its radius, which closes the gaps between such points. */
const SPARE = 1.25;

const DIAGONAL: Vec3 = [1, 1, 1];

export class Constraints {
  readonly byElement: Constraint[][];
  /** For each element, the samples of its patch, if it has any. */
  readonly patches: (Bvh | undefined)[] = [];
  /** The distance between samples. */
  readonly spacing: number;
  private readonly size: number;
  private readonly cast: ReturnType<typeof rayCaster>;
  private readonly boxes: Pick<Bounds, "min" | "max">[];
  private readonly costFactors: number[];

  /** An element is tested only against points near its present primitive. */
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
    this.costFactors = elements.map(({ radii }) => radii.length === 1 ? SPHERE_COST : 1);
    this.byElement = elements.map(() => []);
    this.spacing = Math.sqrt(surfaceArea(surface) / count);
    this.size = bounds(surface.positions).size;
  }

  /** The radius at which a ray leaves the solid. */
  exit({ foot, direction }: { foot: Vec3; direction: Vec3 }): number {
    return this.cast(foot[0], foot[1], foot[2], direction[0], direction[1], direction[2], 2 * this.size);
  }

  /** A point inside has no `normal`. Its `cosine` stands for the room that the ray has left beyond it. */
  private viewsOf(p: Vec3, normal?: Vec3): View[] {
    const views: View[] = [];
    this.boxes.forEach(({ min, max }, element) => {
      if (p[0] < min[0] || p[1] < min[1] || p[2] < min[2] || p[0] > max[0] || p[1] > max[1] || p[2] > max[2]) return;
      const { foot, direction, radius } = bearingOf(this.elements[element], p);
      if (radius === 0 || normal && !(dot(normal, direction) > 0)) return;
      const exit = this.exit({ foot, direction });
      const cosine = normal ? dot(normal, direction) : Math.min(1, 0.2 + 2 * (1 - radius / exit));
      if (exit > radius * (1 - 1e-6)) views.push({ foot, direction, radius, element, cosine, exit });
    });
    return views;
  }

  /** The cost of a view is the area that a small turn of its ray sweeps, so near and frontal views are cheapest. */
  private cost({ radius, cosine, element }: View): number {
    return this.costFactors[element] * radius / cosine;
  }

  /** The cheapest view. Of equals, such as two caps on one corner, the first. */
  private best(views: View[]): View {
    return views.reduce((best, view) => this.cost(view) < this.cost(best) * (1 - 1e-9) ? view : best);
  }

  private add({ element, foot, direction, radius, cosine }: View, kind: Constraint["kind"], samples: number): void {
    this.byElement[element].push({ foot, direction, radius, cosine, kind, area: samples * this.spacing ** 2 });
  }

  /** The element that owns each sample, or −1 if none sees it. */
  private ownersOf(seen: View[][]): number[] {
    const given = [...this.costFactors];
    for (let round = 0;; round++) {
      const owners = seen.map((views) => views.length > 0 ? this.best(views).element : -1);
      if (round === ROUNDS) return owners;
      const shares = given.map(() => 0.001);
      for (const owner of owners) if (owner >= 0) shares[owner] += 1 / this.count;
      shares.forEach((share, e) => this.costFactors[e] = given[e] * share ** -PATCH_POWER);
    }
  }

  private addSurface(positions: Float64Array, tree: Bvh, seen: View[][], owners: number[]): void {
    const overlap = OVERLAP * this.spacing, owned = this.elements.map((): number[] => []);
    seen.forEach((views, i) => {
      if (views.length === 0) return;
      const p = pointAt(positions, i), owner = this.best(views);
      const neighbours = trianglesNearBox(tree, addScaled(p, DIAGONAL, -overlap), addScaled(p, DIAGONAL, overlap))
        .filter((j) => owners[j] !== owners[i] && distance(p, pointAt(positions, j)) < overlap).map((j) => owners[j]);
      for (const view of views) {
        if (view === owner || neighbours.includes(view.element) && view.cosine > owner.cosine / 2) {
          this.add(view, "own", 1);
          owned[view.element].push(...p);
        } else if (this.cost(view) < REMOTE * this.cost(owner)) this.add(view, "foreign", 1);
        else if (i % THINNING === 0) this.add(view, "foreign", THINNING);
      }
    });
    for (const points of owned) {
      this.patches.push(points.length ? buildPointBvh(Float64Array.from(points)) : undefined);
    }
  }

  /** An inner point needs a constraint unless some element's ray through it ends on that element's own patch. */
  private async addInside(samples: SurfacePoints, tree: Bvh, owners: number[], checkpoint: Checkpoint): Promise<void> {
    const closest = new Float64Array(4), random = seededRandom(2);
    const endsOnOwn = ({ foot, direction, exit, element }: View): boolean => {
      distanceToSurface(tree, ...addScaled(foot, direction, exit), closest);
      return owners[closest[3]] === element;
    };
    for (let i = 0; i < this.count; i += 2) {
      if (i % 1024 === 0) await checkpoint(0.6 + 0.4 * i / this.count);
      const inward = scale(pointAt(samples.normals, i), -1);
      const start = addScaled(pointAt(samples.positions, i), inward, 1e-6 * this.size);
      const views = this.viewsOf(
        addScaled(start, inward, this.exit({ foot: start, direction: inward }) / 2 * random()),
      );
      views.sort((a, b) => this.cost(a) - this.cost(b));
      if (views.length === 0 || views.some(endsOnOwn)) continue;
      const [view] = views, radius = Math.min(SPARE * view.radius, (view.radius + view.exit) / 2);
      this.add({ ...view, radius, cosine: 1 }, "inner", 2 * THINNING);
    }
  }

  async assign(checkpoint: Checkpoint): Promise<void> {
    const samples = evenSamples(this.surface, this.count, seededRandom(1)), seen: View[][] = [];
    for (let i = 0; i < this.count; i++) {
      if (i % 1024 === 0) await checkpoint(0.5 * i / this.count);
      seen.push(this.viewsOf(pointAt(samples.positions, i), pointAt(samples.normals, i)));
    }
    const owners = this.ownersOf(seen), tree = buildPointBvh(samples.positions);
    this.addSurface(samples.positions, tree, seen, owners);
    await this.addInside(samples, tree, owners, checkpoint);
  }
}
