/** Pushes a primitive's free surface out into gaps. The primitive only grows, and keeps all that it promises. */
import { nextHalfedge, type Triple } from "../../geometry/mesh.ts";
import { side } from "../../geometry/predicates.ts";
import { crossesTarget } from "../../geometry/queries/crossings.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { addScaled, areaNormal, dot, lerp, sub, type Vec3 } from "../../geometry/vector.ts";
import { bearingOf, type Element } from "../../primitives/element.ts";
import { FreeSurface, LEAST_FREE_FACING, type Push, reopened, type Settled } from "../free_surface.ts";

/** How often the triangle at a push may be split, to get round what blocks it. */
const SPLITS = 5;
/** How many valleys may be filled round a new vertex. */
const MOST_BRIDGES = 8;
/** No edge shorter than this share of the size is split. */
const SHORTEST = 1e-4;
/** Pushed vertices stay this share of their radius off the target, or less where the gap is nearer to it than that. */
const PUSHED_INSET = 0.002, LEAST_INSET = 1e-6;
/** No push is shorter than this share of the radius. */
const LEAST_PUSH = 0.02;

class Inflater extends FreeSurface {
  private isSound([i, j, k]: Triple): boolean {
    const a = this.points[i], b = this.points[j], c = this.points[k];
    return this.facing(a, b, c) > LEAST_FREE_FACING && !crossesTarget(this.target.bvh, a, b, c);
  }

  /** Moves a free vertex out by as much of the way as leaves its triangles sound. */
  private raise(v: number, wanted: number, inset: number): void {
    const { points } = this, start = points[v], radius = this.radius(v);
    const top = this.heldInside(start, wanted, inset), star = this.star(v).map((t) => this.mesh.triangle(t));
    if (bearingOf(this.element, top).radius < radius * (1 + inset)) return;
    for (const share of [1, 0.5, 0.2]) {
      points[v] = lerp(start, top, share);
      if (star.every((triangle) => this.isSound(triangle))) return;
    }
    points[v] = start;
  }

  /** Flips a valley into a ridge. */
  private bridge(h: number): boolean {
    const { mesh, points } = this, [a, b, c, d] = mesh.quad(h);
    const made = this.isLoose(h) && side(points[a], points[b], points[c], points[d]) > 0 && mesh.flipped(h);
    if (!made || this.makesChord(made) || !made.every((triangle) => this.isSound(triangle))) return false;
    mesh.replace(mesh.wings(h), made);
    return true;
  }

  /** Splits an edge without moving the surface, unless that leaves a triangle unsound. */
  private split(h: number): number | undefined {
    if (this.length(h) < SHORTEST * this.target.size) return undefined;
    const [a, b, c, d] = this.mesh.quad(h), v = this.addVertex(this.middle(h));
    const made: Triple[] = [[c, a, v], [b, c, v], [d, b, v], [a, d, v]];
    if (!made.every((triangle) => this.isSound(triangle))) return undefined;
    this.mesh.splitEdge(h, v);
    return v;
  }

  private insetAt(point: Vec3, radius: number): number {
    return Math.max(LEAST_INSET, Math.min(PUSHED_INSET, clearance(this.target, point) / radius / 4));
  }

  private push({ point, by: wanted }: Push): void {
    const { mesh, pinned } = this, { foot, direction, radius } = bearingOf(this.element, point);
    const by = Math.max(wanted, LEAST_PUSH * radius);
    const inset = this.insetAt(point, radius);
    const goal = this.heldInside(point, radius + by, inset);
    const enough = lerp(point, goal, 0.6);
    if (dot(sub(goal, point), direction) < inset * radius) return;
    for (let splits = 0; splits <= SPLITS; splits++) {
      const before = this.freeTriangleOn(foot, enough);
      if (before === undefined) return;
      for (const v of mesh.triangle(before)) if (!pinned[v]) this.raise(v, radius + by, inset);
      [3 * before, 3 * before + 1, 3 * before + 2].some((h) => this.bridge(h));
      const after = this.freeTriangleOn(foot, enough);
      const v = after === undefined || splits === SPLITS ? undefined : this.split(this.longestLoose(after));
      if (v === undefined) return;
      this.raise(v, radius + by, inset);
    }
  }

  /** Raises a new vertex in the very direction of a point, and fills the valleys round it. */
  private pierce({ point, by }: Push): void {
    const { mesh, points } = this, { foot, direction, radius } = bearingOf(this.element, point);
    const inset = this.insetAt(point, radius), goal = this.heldInside(point, radius + by, inset);
    const t = this.freeTriangleOn(foot, goal);
    if (t === undefined) return;
    const [a, b, c] = mesh.triangle(t), normal = areaNormal(points[a], points[b], points[c]);
    const height = dot(sub(points[a], foot), normal) / dot(direction, normal);
    const hit = addScaled(foot, direction, height), v = this.addVertex(goal);
    const made: Triple[] = [[a, b, v], [b, c, v], [c, a, v]];
    const rises = (share: number): boolean => {
      points[v] = lerp(hit, goal, share);
      return made.every((triangle) => this.isSound(triangle));
    };
    if (![1, 0.5].some(rises)) return;
    mesh.splitTriangle(t, v);
    for (let flips = 0; flips < MOST_BRIDGES && mesh.fan(v).some((h) => this.bridge(nextHalfedge(h))); flips++);
  }

  /** Nothing if it would swallow a cavity. */
  run(pushes: readonly Push[]): Settled | undefined {
    for (const push of pushes) {
      if (push.isSharp) this.pierce(push);
      else this.push(push);
    }
    return this.target.cavities.some((p) => this.triangleBeyond(p) !== undefined) ? undefined : this.result();
  }
}

export function inflate(target: Solid, element: Element, primitive: Settled, pushes: readonly Push[]): Settled {
  const inflated = new Inflater(target, element, reopened(primitive)).run(pushes);
  return inflated ? { ...inflated, pushes: [...primitive.pushes ?? [], ...pushes] } : primitive;
}
