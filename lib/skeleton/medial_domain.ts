import { keyOf, sidesOf, type SimplexKey } from "../geometry/complex.ts";
import { type Graph, graphOf } from "../geometry/graph.ts";
import { homology } from "../geometry/homology.ts";
import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import { crossedTriangle } from "../geometry/queries/crossings.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";

/** A medial axis in its solid. Skeletons are complexes on its vertices. */
export class MedialDomain {
  private readonly inside = new Map<SimplexKey, boolean>();

  constructor(
    readonly solid: Solid,
    readonly axis: MedialMesh,
    readonly graph: Graph = graphOf(axis.radii.length, axis.edges),
    /** The homology class of each edge of the axis. */
    readonly classes: bigint[] = homology(axis).classes,
  ) {}

  /** The same axis with some vertices in other places, and their radii measured there. */
  moved(places: ReadonlyMap<number, Vec3>): MedialDomain {
    const positions = this.axis.positions.slice(), radii = this.axis.radii.slice();
    for (const [v, p] of places) {
      positions.set(p, 3 * v);
      radii[v] = clearance(this.solid, p);
    }
    return new MedialDomain(this.solid, { ...this.axis, positions, radii }, this.graph, this.classes);
  }

  point(v: number): Vec3 {
    return pointAt(this.axis.positions, v);
  }

  /** Whether a simplex, with its sides, lies in the solid and is not degenerate. */
  holds(s: Simplex): boolean {
    if (s.length === 1) return true;
    let inside = this.inside.get(keyOf(s));
    if (inside === undefined) {
      inside = sidesOf(s).every((side) => this.holds(side)) && staysInside(this.solid, s.map((v) => this.point(v)));
      this.inside.set(keyOf(s), inside);
    }
    return inside;
  }

  /** Whether the edge ac can swing to bc without touching the surface, and so goes round the same handles. */
  sweeps(a: number, b: number, c: number): boolean {
    return a === b || b === c || a === c ||
      crossedTriangle(this.solid.bvh, this.point(a), this.point(b), this.point(c)) < 0;
  }

  /** The vertex of the axis closest to a point. */
  project(p: Vec3): number {
    const { positions } = this.axis;
    let best = 0, least = Infinity;
    for (let i = 0; i < positions.length; i += 3) {
      const squared = (positions[i] - p[0]) ** 2 + (positions[i + 1] - p[1]) ** 2 + (positions[i + 2] - p[2]) ** 2;
      if (!(squared < least)) continue;
      best = i / 3;
      least = squared;
    }
    return best;
  }
}
