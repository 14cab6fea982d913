/**
 * Chooses how a primitive is subdivided. An edge is split if the squared error that this saves is worth its bits, or if
 * the constraints beside it are far from met. No choice may turn a triangle to face the element, so there is one radius
 * for each direction.
 *
 * The primitive's patch is the part of the surface that is assigned to it. A vertex on or near the patch is visible,
 * and gets a fine radius. Any other is hidden inside other primitives, and gets a coarse one.
 */
import { nextHalfedge, previousHalfedge } from "../../geometry/mesh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { addScaled, cross, distance, dot, lerp, norm, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Element } from "../../primitives/element.ts";
import { type Facing, facingOf } from "../../refine/facing.ts";
import { LEAST_FREE_FACING } from "../../refine/free_surface.ts";
import { clamp, Meter } from "../file/coder.ts";
import { LEFT } from "../file/split_mesh.ts";
import { type Guide, type Placement, radiusOn, type Subdivision, type VertexRay } from "../file/subdivision.ts";
import type { Constraint, Constraints } from "./constraints.ts";
import { Probe } from "./probe.ts";
import { LEAST_COSINE, TriangleErrors } from "./triangle_errors.ts";

/** A triangle whose error is worth this many bits, about a vertex's cost, is split even if one split does not help. */
const DEMANDING = 5;
/** An edge that leaves the solid is split if its error is worth this many bits. */
const PROTRUDING = 15;
/** The triangles at a new vertex reach about this share of its edge. A vertex that near to the patch is visible. */
const REACH = 0.4;
/** The probability that an edge with no sample beside it lies on the patch. */
const UNSAMPLED = 0.3;
/** The dead zone of the quantizer, in steps: a residual of 0 is by far the cheapest to code. */
const DEAD_ZONE = 0.6;
/** A final triangle sags by SAG·∛(curvature × price). The curvature is measured over SAG_REACH steps. */
const SAG = 0.5, SAG_REACH = 10;
/** An edge is searched for a crease only if the surface stands off it by this share of its length. */
const KINK = 0.03;
/** A flip may lower the cosine between a triangle's normal and its rays to this, which leaves later vertices room. */
const SAFE_FACING = 0.03;

const pointOn = (ray: VertexRay, placement: Placement): Vec3 =>
  addScaled(ray.foot, ray.direction, radiusOn(ray, placement));

/** The greatest radius that the constraints near a ray ask for. */
function radiusNeeded({ foot, direction, chord, length }: VertexRay, lists: Constraint[][]): number {
  const centre = addScaled(foot, direction, chord), reach = REACH * Math.min(length, 1.5 * chord);
  let needed = 0;
  for (const list of lists) {
    for (const constraint of list) {
      if (constraint.kind === "foreign" || constraint.radius <= needed) continue;
      if (distance(addScaled(constraint.foot, constraint.direction, chord), centre) < reach) needed = constraint.radius;
    }
  }
  return needed;
}

export class RateDistortion implements Guide {
  private readonly errors: TriangleErrors;
  private readonly probe: Probe;
  private readonly facing: Facing;
  private readonly meter = new Meter();

  /** `price` is the area × squared error that one bit must save. */
  constructor(
    private readonly subdivision: Subdivision,
    element: Element,
    private readonly index: number,
    private readonly constraints: Constraints,
    private readonly price: number,
  ) {
    this.errors = new TriangleErrors(subdivision, constraints.byElement[index]);
    this.probe = new Probe(constraints, subdivision.footOf);
    this.facing = facingOf(element);
  }

  changed(triangles: number[]): void {
    this.errors.update(triangles);
  }

  private distanceToPatch(p: Vec3): number {
    const patch = this.constraints.patches[this.index];
    return patch ? distanceToSurface(patch, p[0], p[1], p[2]) : Infinity;
  }

  /** The visible placement nearest to a radius. */
  private visibleAt(ray: VertexRay, radius: number, slide?: number): Placement {
    const { base, step } = ray.quantizers[1], exact = (radius - base) / step;
    const steps = Math.abs(exact) < DEAD_ZONE ? 0 : Math.round(exact);
    // The radius must stay positive.
    return { visible: 1, slide, steps: Math.max(steps, Math.floor(1.5 - base / step)) || 0 };
  }

  /** A vertex is visible on and near the patch. Elsewhere it is hidden, as far out as the constraints need. */
  private placement(ray: VertexRay, exit: number, lists: Constraint[][], isAmongVisible: boolean): Placement {
    const { foot, direction, chord, quantizers: [{ base, step: stride }] } = ray, { step } = this.subdivision;
    const length = Math.min(ray.length, 2 * chord);
    const away = this.distanceToPatch(addScaled(foot, direction, exit));
    if (away < this.constraints.spacing) return this.visibleAt(ray, exit);
    if (away < REACH * length) return this.visibleAt(ray, exit - step * away / (REACH * length));
    if (isAmongVisible && Math.abs(exit - chord) < REACH * length) return this.visibleAt(ray, exit - step);
    const needed = Math.max(Math.ceil((radiusNeeded(ray, lists) - base) / stride), 0);
    const steps = Math.min(needed, Math.floor((exit - stride / 4 - step - base) / stride)) || 0;
    return base + steps * stride > stride / 2
      ? { visible: 0, steps }
      : this.visibleAt(ray, Math.max(exit - step, 0.7 * exit));
  }

  seed(ray: VertexRay): Placement {
    return this.placement(ray, this.constraints.exit(ray), [this.constraints.byElement[this.index]], false);
  }

  /** Whether the triangles from p to a ring of points all face away from the element. */
  private faces(p: Vec3, ring: Vec3[]): boolean {
    return ring.every((q, k) => this.facing(p, q, ring[(k + 1) % ring.length], LEAST_FREE_FACING) > LEAST_FREE_FACING);
  }

  private fits(h: number, ray: VertexRay, placement: Placement): boolean {
    const [a, b, c, d] = this.subdivision.quad(h);
    return this.faces(pointOn(ray, placement), [b.point, c.point, a.point, d.point]);
  }

  /** A hidden vertex is lifted if it is under the patch, outside the solid, or far below the constraints. */
  lift(h: number, ray: VertexRay): number | undefined {
    const { subdivision, constraints } = this, { mesh, vertices, step } = subdivision;
    let radius = constraints.exit(ray);
    const away = this.distanceToPatch(addScaled(ray.foot, ray.direction, radius));
    const isOwn = away < Math.max(constraints.spacing, REACH * ray.length);
    if (!isOwn && ray.chord < radius) {
      const errors = mesh.around(h).map((g) => this.errors.at(g));
      if (errors.every(({ error }) => error < DEMANDING * this.price)) return undefined;
      radius = Math.min(radius - step, radiusNeeded(ray, errors.map(({ constraints }) => constraints)));
      if (radius < ray.chord + ray.length) return undefined;
    }
    const placement = this.visibleAt(ray, radius), ring = mesh.ring(h).map((v) => vertices[v].point);
    return this.faces(pointOn(ray, placement), ring) ? placement.steps : undefined;
  }

  /** The area of an edge's quad, and its normal. */
  private quadOf(h: number): { area: number; normal: Vec3 } {
    const [a, b, c, d] = this.subdivision.quad(h), across = cross(sub(b.point, a.point), sub(c.point, d.point));
    return { area: norm(across) / 2, normal: unit(across) };
  }

  /** Whether a triangle's error is large enough to force a split, and h is its longest edge. */
  private demands(h: number): boolean {
    const { subdivision } = this, { states } = subdivision.mesh, { error } = this.errors.at(h);
    if (error < DEMANDING * this.price) return false;
    const span = subdivision.span(h);
    // An edge that was offered and left whole is not offered again, so only a far longer one stands in the way.
    return [nextHalfedge(h), previousHalfedge(h)].every((g) =>
      subdivision.span(g) <= (states[g] === LEFT ? 3 : 1) * span
    );
  }

  /** Whether an edge leaves the solid. The samples can miss the thin ridge that this makes. */
  private protrudes(h: number): boolean {
    const { subdivision } = this, [a, b] = subdivision.quad(h), length = subdivision.length(h);
    if ((length * length / 4) ** 2 < PROTRUDING * this.price) return false;
    const outside = [0.2, 0.5, 0.8].map((t) => lerp(a.point, b.point, t)).filter((p) =>
      this.probe.gap(p) < -subdivision.step
    );
    const depth = Math.max(...outside.map((p) => distanceToSurface(this.constraints.bvh, ...p)));
    return depth > subdivision.step && (length * Math.min(depth, length / 4)) ** 2 > PROTRUDING * this.price;
  }

  /** The bits that a split costs beyond leaving the edge. Its new edges will be offered too, so it is never free. */
  private bitsOf({ visible, steps }: Placement): number {
    const { meter, subdivision: { models } } = this, chance = models.split.chance(0);
    meter.bit(models.visible, 0, visible);
    meter.integer(models.steps[visible], steps);
    return Math.max(meter.take() + Math.log2((1 - chance) / chance), 0) + 0.4;
  }

  /** A vertex on the crease that crosses an edge, if one does. `height` is the gap across the edge's middle. */
  private onCrease(h: number, height: number, cosine: number): Placement | undefined {
    const { subdivision } = this, [a, b] = subdivision.quad(h), notches = subdivision.notches(h);
    if (Math.abs(height) < Math.max(KINK * subdivision.length(h), 1.5 * subdivision.step)) return undefined;
    const share = this.probe.crease(a.point, b.point, Math.sign(height) * cosine, 1 / notches / 4);
    if (share === undefined) return undefined;
    const slide = clamp(Math.round((share - 0.5) * 2 * notches), 1 - notches, notches - 1) || 0;
    const ray = subdivision.creaseRay(h, slide);
    const placement = this.visibleAt(ray, this.constraints.exit(ray), slide);
    return this.fits(h, ray, placement) ? placement : undefined;
  }

  /**
   * Flat triangles sag under a convex surface, so a vertex stands off it by the sag to come. Splitting stops when
   * area·sag² is a few times the price, and sag ∝ curvature·area, so sag ∝ ∛(curvature·price).
   */
  private standoff(h: number, ray: VertexRay, exit: number, normal: Vec3): number {
    const { step } = this.subdivision, [a, b] = this.subdivision.quad(h);
    const p = addScaled(ray.foot, ray.direction, exit);
    const reach = Math.min(SAG_REACH * step, ray.length / 3, ray.chord / 3);
    const curvature = this.probe.curvature(p, normal, unit(sub(b.point, a.point)), reach);
    return clamp(SAG * Math.cbrt(curvature * this.price), -step / 2, step / 2);
  }

  /** For a vertex that would turn a triangle over: a hidden one nearer to the edge, which can be lifted later. */
  private halfway(h: number, ray: VertexRay, radius: number): Placement | undefined {
    const { base, step } = ray.quantizers[0];
    return [0.9, 0.5, 0].map((part) => ({ visible: 0, steps: Math.trunc(part * (radius - base) / step) || 0 }))
      .find((placement) => radiusOn(ray, placement) > 0 && this.fits(h, ray, placement));
  }

  split(h: number, ray: VertexRay): Placement | undefined {
    const { subdivision, errors } = this, quad = subdivision.quad(h), twin = subdivision.mesh.twins[h];
    const isFull = subdivision.vertices.length === subdivision.mostVertices;
    if (isFull || subdivision.span(h) < 2 * subdivision.step) return undefined;
    const left = errors.at(h), right = errors.at(twin);
    const own = left.own + right.own, foreign = left.foreign + right.foreign;
    const isVisible = quad[0].visible + quad[1].visible === 2;
    const share = own + foreign > 0 ? own / (own + foreign) : UNSAMPLED;
    const isOwn = isVisible && share > 0;
    const isDemanded = this.demands(h) || this.demands(twin) ||
      (share < 1 || !isVisible) && this.protrudes(h);
    if (!isOwn && !isDemanded) return undefined;

    const { area, normal } = this.quadOf(h), cosine = Math.max(dot(normal, ray.direction), LEAST_COSINE);
    const exit = this.constraints.exit(ray), height = (exit - ray.chord) * cosine;
    // A bump of height h over the quad has a mean square of about h²/3.
    const gainOf = (rest: number): number =>
      Math.min(1, 2 * share) * area * (Math.min(height ** 2, (ray.length * cosine) ** 2) - (rest * cosine) ** 2) /
      3;
    const isWorth = (placement: Placement): boolean =>
      isDemanded ||
      placement.visible === 1 && gainOf(exit - radiusOn(ray, placement)) >= this.price * this.bitsOf(placement);
    let placement = this.visibleAt(ray, exit);
    if (!isWorth(placement)) return undefined;
    if (!isVisible || share < 1) {
      placement = this.placement(ray, exit, [left.constraints, right.constraints], isVisible);
    }
    if (!isDemanded && !placement.visible) return undefined;

    if (isOwn && placement.visible && radiusOn(ray, placement) > exit - ray.quantizers[1].step) {
      const creased = this.onCrease(h, height, cosine);
      if (creased) return creased;
      const standoff = quad.some(({ creased }) => creased) ? 0 : this.standoff(h, ray, exit, normal);
      placement = this.visibleAt(ray, exit + standoff);
    }
    if (this.fits(h, ray, placement)) return placement;
    return isDemanded ? this.halfway(h, ray, radiusOn(ray, placement)) : undefined;
  }

  /** Edges are made Delaunay, unless that would turn a triangle edge-on to the element. */
  flip(h: number, isDelaunay: boolean): boolean {
    if (isDelaunay) return false;
    const [a, b, c, d] = this.subdivision.quad(h).map(({ point }) => point);
    const least = Math.min(this.facing(a, d, c), this.facing(d, b, c));
    return least > SAFE_FACING || least > Math.min(this.facing(a, b, c), this.facing(b, a, d));
  }
}
