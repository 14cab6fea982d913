/** Triangulates the direction domain with a patch's border as constraints, and keeps the part outside the patch. */
import { HalfedgeMesh } from "../geometry/halfedge_mesh.ts";
import { edgeKey } from "../geometry/medial_mesh.ts";
import { nextHalfedge, previousHalfedge, type Triple } from "../geometry/mesh.ts";
import { side } from "../geometry/predicates.ts";
import { dot, lerp, sub, type Vec3 } from "../geometry/vector.ts";
import { breaksDelaunay, type DomainPoint, turn } from "./domain.ts";

/** On a curved domain walks and flips can go round in a circle, so each is given up after this many steps. */
const MOST_STEPS = 200;

export class DomainTriangulation {
  private readonly mesh: HalfedgeMesh;
  private readonly constrained = new Set<number>();

  constructor(private readonly points: DomainPoint[], triangles: Uint32Array) {
    this.mesh = new HalfedgeMesh(triangles, points.length);
  }

  /** Flips an edge if it is free and both new triangles turn the right way. */
  private flip(h: number, eye?: Vec3): number[] | undefined {
    const { mesh, points } = this;
    const made = mesh.flipped(h);
    if (!made || this.constrained.has(edgeKey(mesh.corners[h], mesh.head(h)))) return undefined;
    const isProper = made.every(([a, b, c]) => turn(points[a], points[b], points[c], eye) > 0);
    return isProper ? mesh.replace(mesh.wings(h), made) : undefined;
  }

  /** Flips an edge that is not Delaunay, and returns the new triangles. */
  private improve(h: number): number[] | undefined {
    const { mesh, points } = this;
    const [a, b, c, d] = mesh.quad(h);
    return breaksDelaunay(points[a].tip, points[b].tip, points[c].tip, points[d].tip) ? this.flip(h) : undefined;
  }

  /** The triangle that holds a point, by a walk from a vertex near it. */
  private locate(p: DomainPoint, near: number): number | undefined {
    const { mesh, points } = this;
    let t = mesh.fan(near)[0] / 3 | 0;
    walk: for (let step = 0, entered = -1; step < MOST_STEPS; step++) {
      for (let k = 0; k < 3; k++) {
        const h = 3 * t + (k + step) % 3;
        if (h === entered || turn(points[mesh.corners[h]], points[mesh.head(h)], p) >= 0) continue;
        entered = mesh.twins[h];
        t = entered / 3 | 0;
        continue walk;
      }
      // The walk can also end on the far side of the domain.
      const { foot, tip } = points[mesh.corners[3 * t]];
      return dot(sub(tip, foot), sub(p.tip, p.foot)) > 0 ? t : undefined;
    }
  }

  /** Adds a point, searching from a vertex near it. Returns its number, or nothing if no triangle holds it. */
  insert(p: DomainPoint, near: number): number | undefined {
    const t = this.locate(p, near);
    if (t === undefined) return undefined;
    const v = this.points.length;
    this.points.push(p);
    const waiting = this.mesh.splitTriangle(t, v);
    // Every triangle made here has v as its last corner, so its first side is the one to test.
    for (let steps = 0; waiting.length > 0 && steps < MOST_STEPS; steps++) {
      const made = waiting.pop()!;
      if (this.mesh.holds(made)) waiting.push(...this.improve(3 * made) ?? []);
    }
    return v;
  }

  /** Makes ab an edge for good, by flipping those that cross it. Tells whether that was possible. */
  constrain(a: number, b: number): boolean {
    const { mesh, points } = this;
    const eye = lerp(points[a].foot, points[b].foot, 0.5);
    const isLeft = (v: number): boolean => side(eye, points[a].tip, points[b].tip, points[v].tip) > 0;
    const crossing: number[][] = [];
    if (mesh.between(a, b) < 0) {
      const start = mesh.fan(a).find((h) => !isLeft(mesh.head(h)) && isLeft(mesh.apex(h)));
      if (start === undefined) return false;
      // h runs from the right of ab to its left.
      for (let h = nextHalfedge(start);;) {
        crossing.push([mesh.corners[h], mesh.head(h)]);
        if (crossing.length > MOST_STEPS) return false;
        if (this.constrained.has(edgeKey(mesh.corners[h], mesh.head(h)))) return false;
        const across = mesh.twins[h];
        if (mesh.apex(across) === b) break;
        h = isLeft(mesh.apex(across)) ? nextHalfedge(across) : previousHalfedge(across);
      }
    }
    // In a plane, n crossing edges are cleared by some n² flips.
    for (let tries = 8 + crossing.length ** 2 * 2; crossing.length > 0 && tries > 0; tries--) {
      const [u, v] = crossing.shift()!;
      const h = mesh.between(u, v);
      if (h < 0) continue;
      const [, , c, d] = mesh.quad(h);
      const flipped = this.flip(h) ?? this.flip(h, eye);
      const isClearOfEnds = c !== a && c !== b && d !== a && d !== b;
      if (!flipped) crossing.push([u, v]);
      else if (isClearOfEnds && isLeft(c) !== isLeft(d)) crossing.push([c, d]);
    }
    if (mesh.between(a, b) < 0) return false;
    this.constrained.add(edgeKey(a, b));
    return true;
  }

  /** The triangles to the right of the directed constraints, and constraints that contradict the others' sides. */
  outside(border: readonly (readonly number[])[]): { triangles: Triple[]; twoSided: number[] } {
    const { mesh } = this;
    for (let h = 0, end = 3 * mesh.end; h < end; h++) {
      if (mesh.holds(h / 3 | 0) && h < mesh.twins[h]) this.improve(h);
    }
    // Both sides spread from the constraints at once, so where they first meet is next to what is wrong.
    const reached = new Map<number, { inside: boolean; source: number; steps: number }>();
    const clashes: { steps: number; sources: number[] }[] = [];
    const reach = (h: number, inside: boolean, source: number, steps: number): void => {
      const known = reached.get(h / 3 | 0);
      if (!known) reached.set(h / 3 | 0, { inside, source, steps });
      else if (known.inside !== inside) clashes.push({ steps: steps + known.steps, sources: [source, known.source] });
    };
    border.forEach(([a, b], source) => {
      const h = mesh.between(a, b);
      reach(h, true, source, 0);
      reach(mesh.twins[h], false, source, 0);
    });
    for (const [t, { inside, source, steps }] of reached) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (!this.constrained.has(edgeKey(mesh.corners[h], mesh.head(h)))) {
          reach(mesh.twins[h], inside, source, steps + 1);
        }
      }
    }
    const nearest = clashes.reduce((least, { steps }) => Math.min(least, steps), Infinity);
    return {
      triangles: [...reached].filter(([, { inside }]) => !inside).map(([t]) => mesh.triangle(t)),
      twoSided: clashes.flatMap(({ steps, sources }) => steps <= nearest + 1 ? sources : []),
    };
  }
}
