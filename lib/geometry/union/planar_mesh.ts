/** A small triangulation under edits. Each node lists the arcs that leave it, and each arc has a triangle on its left. */
export class PlanarMesh {
  nodeCount = 0;
  /** For each arc its head, its triangle's third node, and the cut that it is a part of or −1. */
  readonly heads: number[] = [];
  readonly apexes: number[] = [];
  readonly cuts: number[] = [];
  private arcCount = 0;
  private readonly firstArcs: number[] = [];
  private readonly nextArcs: number[] = [];
  private readonly isCovered: boolean[] = [];

  clear(): void {
    this.nodeCount = this.arcCount = 0;
  }

  addNode(): number {
    this.firstArcs[this.nodeCount] = -1;
    return this.nodeCount++;
  }

  someArc(a: number): number {
    return this.firstArcs[a];
  }

  nextArc(arc: number): number {
    return this.nextArcs[arc];
  }

  /** −1 if there is none. */
  arc(a: number, b: number): number {
    let arc = this.firstArcs[a];
    while (arc >= 0 && this.heads[arc] !== b) arc = this.nextArcs[arc];
    return arc;
  }

  /** The third node of the triangle on the left of ab, or −1. */
  apex(a: number, b: number): number {
    const arc = this.arc(a, b);
    return arc < 0 ? -1 : this.apexes[arc];
  }

  /** It takes the place of any triangle on one of its arcs. */
  addTriangle(a: number, b: number, c: number): void {
    this.setApex(a, b, c);
    this.setApex(b, c, a);
    this.setApex(c, a, b);
  }

  removeEdge(a: number, b: number): void {
    this.removeArc(a, b);
    this.removeArc(b, a);
  }

  splitEdge(a: number, b: number, p: number): void {
    this.splitArc(a, b, p);
    this.splitArc(b, a, p);
  }

  markCut(a: number, b: number, cut: number, coversLeft: boolean): void {
    const arc = this.arc(a, b), back = this.arc(b, a);
    if (back >= 0) this.cuts[back] = cut;
    if (arc < 0) return;
    this.cuts[arc] = cut;
    this.isCovered[arc] ||= coversLeft;
  }

  /** Drops the triangles that a cut covers, and all that they reach without crossing a cut. */
  dropCovered(): void {
    const { apexes, cuts } = this, pending: number[] = [];
    for (let a = 0; a < this.nodeCount; a++) {
      for (let arc = this.firstArcs[a]; arc >= 0; arc = this.nextArcs[arc]) {
        if (this.isCovered[arc]) pending.push(a, this.heads[arc]);
      }
    }
    while (pending.length > 0) {
      let b = pending.pop()!, a = pending.pop()!;
      for (let arc = this.arc(a, b); arc >= 0 && apexes[arc] >= 0; arc = this.arc(a, b)) {
        if (cuts[arc] < 0) pending.push(b, a);
        a = b;
        b = apexes[arc];
        apexes[arc] = -1;
      }
    }
  }

  forTriangles(visit: (a: number, b: number, c: number) => void): void {
    const { heads, apexes } = this;
    for (let a = 0; a < this.nodeCount; a++) {
      for (let arc = this.firstArcs[a]; arc >= 0; arc = this.nextArcs[arc]) {
        if (a < heads[arc] && a < apexes[arc]) visit(a, heads[arc], apexes[arc]);
      }
    }
  }

  private setApex(a: number, b: number, apex: number): number {
    let arc = this.arc(a, b);
    if (arc < 0) {
      arc = this.arcCount++;
      this.heads[arc] = b;
      this.cuts[arc] = -1;
      this.isCovered[arc] = false;
      this.nextArcs[arc] = this.firstArcs[a];
      this.firstArcs[a] = arc;
    }
    this.apexes[arc] = apex;
    return arc;
  }

  /** Returns the arc, or −1 if there was none. */
  private removeArc(a: number, b: number): number {
    const { nextArcs } = this;
    let before = -1, arc = this.firstArcs[a];
    for (; arc >= 0 && this.heads[arc] !== b; arc = nextArcs[arc]) before = arc;
    if (arc >= 0 && before >= 0) nextArcs[before] = nextArcs[arc];
    else if (arc >= 0) this.firstArcs[a] = nextArcs[arc];
    return arc;
  }

  private splitArc(a: number, b: number, p: number): void {
    const { cuts, isCovered } = this, arc = this.removeArc(a, b);
    if (arc < 0) return;
    const c = this.apexes[arc];
    this.addTriangle(a, p, c);
    this.addTriangle(p, b, c);
    if (cuts[arc] < 0) return;
    const first = this.arc(a, p), second = this.arc(p, b);
    cuts[first] = cuts[second] = cuts[arc];
    isCovered[first] = isCovered[second] = isCovered[arc];
  }
}
