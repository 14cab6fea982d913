/**
 * Makes a primitive's choices. An edge is split if the squared error that this saves is worth its bits, or if the marks
 * beside it are far from met. No choice is made that would leave a triangle facing the element.
 */
import { nextHalfedge, previousHalfedge } from "../../geometry/mesh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { addScaled, cross, distance, dot, lerp, norm, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Element } from "../../primitives/element.ts";
import { type Facing, facingOf } from "../../refine/facing.ts";
import { LEAST_FREE_FACING } from "../../refine/free_surface.ts";
import { clamp, Meter } from "../file/coder.ts";
import { LEFT } from "../file/split_mesh.ts";
import { type Guide, type Placement, radiusOn, type Site, type Subdivision } from "../file/subdivision.ts";
import { Cells, LEAST_COSINE } from "./cells.ts";
import { Probe } from "./probe.ts";
import type { Mark, Survey } from "./survey.ts";

/** A triangle whose error is worth this many bits, about a vertex's cost, is split even if one split does not help. */
const DEMANDING = 5;
/** An edge that leaves the solid is split if the fin that it makes is worth this many bits. */
const PROTRUDING = 15;
/** Triangles that touch a vertex reach about this share of its edge, in which they should find no own surface. */
const REACH = 0.4;
/** An edge with no mark beside it is this likely to be on the primitive's own surface. */
const UNMARKED = 0.3;
/** A residual of 0 is the cheapest by far, so it takes in this many steps either way. */
const DEAD_ZONE = 0.6;
/** The sag of the final triangles, over ∛(curvature × price), and the steps over which that curvature is felt. */
const SAG = 0.5, SAG_REACH = 10;
/** An edge is searched for a crease only if the surface stands off it by this share of its length. */
const KINK = 0.03;
/** A flip may lower the least facing to this, which leaves later vertices room to move. */
const SAFE_FACING = 0.03;

const pointOn = (site: Site, placement: Placement): Vec3 =>
  addScaled(site.foot, site.direction, radiusOn(site, placement));

/** The greatest radius that the marks round a site's ray ask for. */
function radiusNeeded({ foot, direction, chord, length }: Site, lists: Mark[][]): number {
  const centre = addScaled(foot, direction, chord), reach = REACH * Math.min(length, 1.5 * chord);
  let needed = 0;
  for (const list of lists) {
    for (const mark of list) {
      if (mark.duty === "foreign" || mark.radius <= needed) continue;
      if (distance(addScaled(mark.foot, mark.direction, chord), centre) < reach) needed = mark.radius;
    }
  }
  return needed;
}

export class Sculptor implements Guide {
  private readonly cells: Cells;
  private readonly probe: Probe;
  private readonly facing: Facing;
  private readonly meter = new Meter();
  /** For each hidden vertex that has been asked about, how far its ray ends from the own surface. */
  private readonly strays = new Map<number, number>();

  /** `price` is the area × squared error that one bit must save. */
  constructor(
    private readonly subdivision: Subdivision,
    element: Element,
    private readonly index: number,
    private readonly survey: Survey,
    private readonly price: number,
  ) {
    this.cells = new Cells(subdivision, survey.marks[index]);
    this.probe = new Probe(survey, subdivision.footOf);
    this.facing = facingOf(element);
  }

  changed(triangles: number[]): void {
    this.cells.update(triangles);
  }

  private distanceToOwn(p: Vec3): number {
    const territory = this.survey.territories[this.index];
    return territory ? distanceToSurface(territory, p[0], p[1], p[2]) : Infinity;
  }

  private strayOf(v: number): number {
    if (!this.strays.has(v)) {
      const { foot, direction } = this.subdivision.vertices[v];
      this.strays.set(v, this.distanceToOwn(addScaled(foot, direction, this.survey.exit(foot, direction))));
    }
    return this.strays.get(v)!;
  }

  /** The step that comes nearest to a radius, or 0 if that nearly does. */
  private shownAt(site: Site, radius: number, slide?: number): Placement {
    const { base, step: stride } = site.ladders[1], { step } = this.subdivision, exact = (radius - base) / stride;
    const placement = { shown: 1, slide, steps: Math.abs(exact) < DEAD_ZONE ? 0 : Math.round(exact) };
    // Strides are long where the ray seems to graze. If it does not, rounding up would make a spike.
    const isSpike = radiusOn(site, placement) > radius + step &&
      distanceToSurface(this.survey.bvh, ...pointOn(site, placement)) > step;
    placement.steps = Math.max(placement.steps - +isSpike, Math.floor(1.5 - base / stride)) || 0;
    return placement;
  }

  /** On the own surface; just under the surface near it; and elsewhere hidden, as far out as the marks need. */
  private placement(site: Site, exit: number, lists: Mark[][], isAmongShown: boolean): Placement {
    const { foot, direction, chord, ladders: [{ base, step: stride }] } = site, { step } = this.subdivision;
    const length = Math.min(site.length, 2 * chord);
    const stray = this.distanceToOwn(addScaled(foot, direction, exit));
    if (stray < this.survey.spacing) return this.shownAt(site, exit);
    if (stray < REACH * length) return this.shownAt(site, exit - step * stray / (REACH * length));
    if (isAmongShown && Math.abs(exit - chord) < REACH * length) return this.shownAt(site, exit - step);
    const needed = Math.max(Math.ceil((radiusNeeded(site, lists) - base) / stride), 0);
    const steps = Math.min(needed, Math.floor((exit - stride / 4 - step - base) / stride)) || 0;
    return base + steps * stride > stride / 2
      ? { shown: 0, steps }
      : this.shownAt(site, Math.max(exit - step, 0.7 * exit));
  }

  seed(site: Site): Placement {
    return this.placement(site, this.survey.exit(site.foot, site.direction), [this.survey.marks[this.index]], false);
  }

  /** Whether the triangles from p to a ring of points all face away from the element. */
  private faces(p: Vec3, ring: Vec3[]): boolean {
    return ring.every((q, k) => this.facing(p, q, ring[(k + 1) % ring.length], LEAST_FREE_FACING) > LEAST_FREE_FACING);
  }

  private fits(h: number, site: Site, placement: Placement): boolean {
    const [a, b, c, d] = this.subdivision.quad(h);
    return this.faces(pointOn(site, placement), [b.point, c.point, a.point, d.point]);
  }

  /** A hidden vertex moves if its ray ends on the own surface, if it is outside, or if marks round it are far higher. */
  lift(h: number, site: Site): number | undefined {
    const { subdivision, survey } = this, { mesh, vertices, step } = subdivision;
    let radius = survey.exit(site.foot, site.direction);
    const isOwn = this.strayOf(mesh.corners[h]) < Math.max(survey.spacing, REACH * site.length);
    if (!isOwn && site.chord < radius) {
      const cells = mesh.fan(h).map((g) => this.cells.at(g));
      if (cells.every(({ error }) => error < DEMANDING * this.price)) return undefined;
      radius = Math.min(radius - step, radiusNeeded(site, cells.map(({ marks }) => marks)));
      if (radius < site.chord + site.length) return undefined;
    }
    const placement = this.shownAt(site, radius), ring = mesh.ring(h).map((v) => vertices[v].point);
    return this.faces(pointOn(site, placement), ring) ? placement.steps : undefined;
  }

  /** The area of an edge's quad, and its normal. */
  private quadOf(h: number): { area: number; normal: Vec3 } {
    const [a, b, c, d] = this.subdivision.quad(h), across = cross(sub(b.point, a.point), sub(c.point, d.point));
    return { area: norm(across) / 2, normal: unit(across) };
  }

  /** Whether a triangle is so wrong that it must be split, and h is the edge to split. */
  private demands(h: number): boolean {
    const { subdivision } = this, { states } = subdivision.mesh, { error } = this.cells.at(h);
    if (error < DEMANDING * this.price) return false;
    const span = subdivision.span(h);
    return [nextHalfedge(h), previousHalfedge(h)].every((g) => {
      if (states[g] === LEFT) return subdivision.span(g) <= 3 * span;
      if (subdivision.span(g) > span) return false;
      // A shorter edge that is still to come may explain the error, as the girth of a tube does.
      const [a, b] = subdivision.quad(g), { area, normal } = this.quadOf(g);
      return !a.shown || !b.shown || area * this.probe.gap(lerp(a.point, b.point, 0.5), normal) ** 2 <= 2 * error;
    });
  }

  /** Whether an edge ends in a well that is too narrow for marks to find, and as yet too wide to lift. */
  private endsInWell(h: number): boolean {
    const { subdivision, survey: { spacing } } = this, [a, b] = subdivision.mesh.quad(h);
    return [a, b].some((v) => !subdivision.vertices[v].shown && this.strayOf(v) < spacing) &&
      subdivision.span(h) > spacing;
  }

  /** Whether an edge leaves the solid. The fin that it makes may be too thin for marks to find. */
  private protrudes(h: number): boolean {
    const { subdivision } = this, [a, b] = subdivision.quad(h), length = subdivision.length(h);
    if ((length * length / 4) ** 2 < PROTRUDING * this.price) return false;
    const outside = [0.2, 0.5, 0.8].map((t) => lerp(a.point, b.point, t)).filter((p) =>
      this.probe.gap(p) < -subdivision.step
    );
    const depth = Math.max(...outside.map((p) => distanceToSurface(this.survey.bvh, ...p)));
    return depth > subdivision.step && (length * Math.min(depth, length / 4)) ** 2 > PROTRUDING * this.price;
  }

  /** The bits that a split costs beyond leaving the edge. Its new edges will be offered too, so it is never free. */
  private bitsOf({ shown, steps }: Placement): number {
    const { meter, subdivision: { models } } = this, chance = models.split.chance(0);
    meter.bit(models.shown, 0, shown);
    meter.integer(models.steps[shown], steps);
    return Math.max(meter.take() + Math.log2((1 - chance) / chance), 0) + 0.4;
  }

  /** A vertex on the crease that crosses an edge, if one does. `height` is the gap across the edge's middle. */
  private onCrease(h: number, height: number, cosine: number): Placement | undefined {
    const { subdivision } = this, [a, b] = subdivision.quad(h), notches = subdivision.notches(h);
    if (Math.abs(height) < Math.max(KINK * subdivision.length(h), 1.5 * subdivision.step)) return undefined;
    const share = this.probe.crease(a.point, b.point, Math.sign(height) * cosine, 1 / notches / 4);
    if (share === undefined) return undefined;
    const slide = clamp(Math.round((share - 0.5) * 2 * notches), 1 - notches, notches - 1) || 0;
    const site = subdivision.creaseSite(h, slide);
    const placement = this.shownAt(site, this.survey.exit(site.foot, site.direction), slide);
    return this.fits(h, site, placement) ? placement : undefined;
  }

  /**
   * Flat triangles sag under a convex surface, so a vertex stands off it by the sag to come. Splitting stops when
   * area·sag² is a few times the price, and sag ∝ curvature·area, so sag ∝ ∛(curvature·price).
   */
  private standoff(h: number, site: Site, exit: number, normal: Vec3): number {
    const { step } = this.subdivision,
      [a, b] = this.subdivision.quad(h),
      p = addScaled(site.foot, site.direction, exit);
    const reach = Math.min(SAG_REACH * step, site.length / 3, site.chord / 3);
    const curvature = this.probe.curvature(p, normal, unit(sub(b.point, a.point)), reach);
    return clamp(SAG * Math.cbrt(curvature * this.price), -step / 2, step / 2);
  }

  /** A hidden vertex nearer to the edge, where the triangles turn less. It can be lifted once they are smaller. */
  private halfway(h: number, site: Site, radius: number): Placement | undefined {
    const { base, step } = site.ladders[0];
    return [0.9, 0.5, 0].map((part) => ({ shown: 0, steps: Math.trunc(part * (radius - base) / step) || 0 }))
      .find((placement) => radiusOn(site, placement) > 0 && this.fits(h, site, placement));
  }

  split(h: number, site: Site): Placement | undefined {
    const { subdivision, cells } = this, quad = subdivision.quad(h), twin = subdivision.mesh.twins[h];
    const isFull = subdivision.vertices.length === subdivision.mostVertices;
    if (isFull || subdivision.span(h) < 2 * subdivision.step) return undefined;
    const left = cells.at(h),
      right = cells.at(twin),
      own = left.own + right.own,
      foreign = left.foreign + right.foreign;
    const isShown = quad[0].shown + quad[1].shown === 2, share = own + foreign > 0 ? own / (own + foreign) : UNMARKED;
    const isOwn = isShown && share > 0,
      isDemanded = this.demands(h) || this.demands(twin) || this.endsInWell(h) ||
        (share < 1 || !isShown) && this.protrudes(h);
    if (!isOwn && !isDemanded) return undefined;

    const { area, normal } = this.quadOf(h), cosine = Math.max(dot(normal, site.direction), LEAST_COSINE);
    const exit = this.survey.exit(site.foot, site.direction), height = (exit - site.chord) * cosine;
    // A bump of height h over the quad has a mean square of about h²/3.
    const gainOf = (rest: number): number =>
      Math.min(1, 2 * share) * area * (Math.min(height ** 2, (site.length * cosine) ** 2) - (rest * cosine) ** 2) / 3;
    const isWorth = (placement: Placement): boolean =>
      isDemanded ||
      placement.shown === 1 && gainOf(exit - radiusOn(site, placement)) >= this.price * this.bitsOf(placement);
    let placement = this.shownAt(site, exit);
    if (!isWorth(placement)) return undefined;
    if (!isShown || share < 1) placement = this.placement(site, exit, [left.marks, right.marks], isShown);
    if (!isDemanded && !placement.shown) return undefined;

    if (isOwn && placement.shown && radiusOn(site, placement) > exit - site.ladders[1].step) {
      const creased = this.onCrease(h, height, cosine);
      if (creased) return creased;
      const standoff = quad.some(({ creased }) => creased) ? 0 : this.standoff(h, site, exit, normal);
      placement = this.shownAt(site, exit + standoff);
    }
    if (this.fits(h, site, placement)) return placement;
    return isDemanded ? this.halfway(h, site, radiusOn(site, placement)) : undefined;
  }

  /** Edges are Delaunay, but for those that follow a crease. */
  flip(h: number, isDelaunay: boolean): boolean {
    const { subdivision, probe } = this, quad = subdivision.quad(h), [a, b, c, d] = quad.map(({ point }) => point);
    const rival = isDelaunay ? quad.slice(2) : quad.slice(0, 2);
    let wanted = !isDelaunay;
    if (rival.every(({ creased }) => creased) && quad.every(({ shown }) => shown)) {
      const { area, normal } = this.quadOf(h), chance = subdivision.models.flip.chance(0);
      const kept = probe.gap(lerp(a, b, 0.5), normal) ** 2, flipped = probe.gap(lerp(c, d, 0.5), normal) ** 2;
      const [usual, other] = isDelaunay ? [kept, flipped] : [flipped, kept];
      const bits = Math.max(1, Math.log2((1 - chance) / chance) * (isDelaunay ? 1 : -1));
      if (area * (usual - 2 * other) / 3 > this.price * bits) wanted = !wanted;
    }
    if (!wanted) return false;
    const least = Math.min(this.facing(a, d, c), this.facing(d, b, c));
    return least > SAFE_FACING || least > Math.min(this.facing(a, b, c), this.facing(b, a, d));
  }
}
