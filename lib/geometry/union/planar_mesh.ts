/** Values of `cuts` for an edge that may be flipped, and for one on or beyond the border. */
export const FREE = -1, BORDER = -2;
/** A node at infinity closes the mesh, so that the border is no special case. */
export const OUTER = 3;

/** A triangle's triangulation under edits. An edge is the half-edges h and h ^ 1, which keep their numbers. */
export class PlanarMesh {
  nodeCount = 0;
  halfedgeCount = 0;
  /** For each half-edge its first node, the next in the triangle on its left, and the cut that it is a part of. */
  readonly tails: number[] = [];
  readonly nexts: number[] = [];
  readonly cuts: number[] = [];
  readonly isCovered: boolean[] = [];
  /** A half-edge that leaves each node. */
  readonly leaving: number[] = [];

  /** Starts again from the triangle 0 1 2. */
  reset(): void {
    this.halfedgeCount = 0;
    this.nodeCount = OUTER;
    for (let k = 0; k < 3; k++) this.addEdge(k, (k + 1) % 3, BORDER);
    this.link(0, 2, 4);
    this.link(5, 3, 1);
    this.splitTriangle(1);
  }

  /** The third node of the triangle on the left. */
  apex(h: number): number {
    return this.tails[this.nexts[this.nexts[h]]];
  }

  /** The next half-edge that leaves the same node, counter-clockwise. */
  turned(h: number): number {
    return this.nexts[this.nexts[h]] ^ 1;
  }

  /** The half-edge from a to b, or −1. */
  between(a: number, b: number): number {
    for (let h = this.turned(this.leaving[a]);; h = this.turned(h)) {
      if (this.tails[h ^ 1] === b) return h;
      if (h === this.leaving[a]) return -1;
    }
  }

  /** Puts a new node in the triangle on the left. */
  splitTriangle(ab: number): void {
    const { tails, nexts } = this, p = this.nodeCount++, bc = nexts[ab], ca = nexts[bc];
    const pa = this.addEdge(p, tails[ab]), pb = this.addEdge(p, tails[bc]), pc = this.addEdge(p, tails[ca]);
    this.link(pa, ab, pb ^ 1);
    this.link(pb, bc, pc ^ 1);
    this.link(pc, ca, pa ^ 1);
  }

  /** Puts a new node on an edge. The half-edge then ends there. */
  splitEdge(h: number): void {
    const { tails, nexts, isCovered } = this, p = this.nodeCount++;
    const bc = nexts[h], ca = nexts[bc], ad = nexts[h ^ 1], db = nexts[ad];
    const pb = this.addEdge(p, tails[bc], this.cuts[h]);
    const pc = this.addEdge(p, tails[ca]);
    const pd = this.addEdge(p, tails[db]);
    tails[h ^ 1] = p;
    isCovered[pb] = isCovered[h];
    isCovered[pb ^ 1] = isCovered[h ^ 1];
    this.link(pb, bc, pc ^ 1);
    this.link(pc, ca, h);
    this.link(h ^ 1, ad, pd ^ 1);
    this.link(pd, db, pb ^ 1);
  }

  /** Makes an edge the other diagonal of its two triangles. */
  flip(h: number): void {
    const { tails, nexts } = this, bc = nexts[h], ca = nexts[bc], ad = nexts[h ^ 1], db = nexts[ad];
    tails[h] = tails[db];
    tails[h ^ 1] = tails[ca];
    this.link(h, ca, ad);
    this.link(h ^ 1, db, bc);
  }

  /** Spreads `isCovered` over all that it reaches without crossing a cut. */
  spreadCover(): void {
    const { nexts, cuts, isCovered } = this, pending: number[] = [];
    for (let h = 0; h < this.halfedgeCount; h++) if (isCovered[h]) pending.push(h);
    for (const h of pending) {
      if (!isCovered[nexts[h]]) pending.push(nexts[h]);
      if (cuts[h] === FREE && !isCovered[h ^ 1]) pending.push(h ^ 1);
      isCovered[nexts[h]] = true;
      isCovered[h ^ 1] ||= cuts[h] === FREE;
    }
  }

  private addEdge(a: number, b: number, cut: number = a === OUTER || b === OUTER ? BORDER : FREE): number {
    for (let k = 0; k < 2; k++) {
      const h = this.halfedgeCount++;
      this.tails[h] = k ? b : a;
      this.nexts[h] = h;
      this.cuts[h] = cut;
      this.isCovered[h] = false;
    }
    return this.halfedgeCount - 2;
  }

  private link(f: number, g: number, h: number): void {
    const { tails, nexts, leaving } = this;
    nexts[f] = leaving[tails[g]] = g;
    nexts[g] = leaving[tails[h]] = h;
    nexts[h] = leaving[tails[f]] = f;
  }
}
