import { nextHalfedge, previousHalfedge } from "./mesh.ts";

/** The ways about a closed triangle mesh, and the edits that would keep it a manifold. */
export class Halfedges<Indices extends ArrayLike<number>, Twins extends ArrayLike<number> = Indices> {
  /** `corners` has the vertex that each half-edge leaves. */
  constructor(readonly corners: Indices, readonly twins: Twins) {}

  head(h: number): number {
    return this.corners[nextHalfedge(h)];
  }

  /** The corner of the half-edge's triangle that is not on it. */
  apex(h: number): number {
    return this.corners[previousHalfedge(h)];
  }

  //      c
  //    ↙   ↖
  //   a ──h→ b
  //    ↘   ↗
  //      d
  quad(h: number): [a: number, b: number, c: number, d: number] {
    return [this.corners[h], this.head(h), this.apex(h), this.apex(this.twins[h])];
  }

  /** The two triangles on an edge. */
  wings(h: number): [number, number] {
    return [h / 3 | 0, this.twins[h] / 3 | 0];
  }

  /** The half-edges that leave h's tail, counter-clockwise from h. */
  around(h: number): number[] {
    const fan = [h];
    for (let g = this.twins[previousHalfedge(h)]; g !== h; g = this.twins[previousHalfedge(g)]) fan.push(g);
    return fan;
  }

  /** Whether the other diagonal of h's quad is not an edge already. */
  canFlip(h: number): boolean {
    const [, , c, d] = this.quad(h);
    return c !== d && this.around(previousHalfedge(h)).every((g) => this.head(g) !== d);
  }

  /** The link condition: a and b have no common neighbour but c and d, and are not part of a mere tetrahedron. */
  canCollapse(h: number): boolean {
    const ofA = new Set(this.around(h).map((g) => this.head(g)));
    const ofB = this.around(nextHalfedge(h)).map((g) => this.head(g));
    return ofB.filter((v) => ofA.has(v)).length === 2 && ofA.size + ofB.length > 6;
  }
}
