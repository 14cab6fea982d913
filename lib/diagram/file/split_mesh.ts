/** A closed mesh that grows by splits and flips. The format fixes the place that each new triangle takes. */
import { Halfedges } from "../../geometry/halfedges.ts";
import { nextHalfedge, previousHalfedge, twinHalfedges } from "../../geometry/mesh.ts";

/** An edge is new, or was left whole, or was left whole and has had a triangle beside it changed since. */
export const NEW = 0, LEFT = 1, CHANGED = 2;

export class SplitMesh extends Halfedges<number[]> {
  /** The state of each half-edge's edge. */
  readonly states: number[];
  readonly valences: number[] = [];

  constructor(corners: number[], vertexCount: number) {
    super(corners, Array.from(twinHalfedges(corners, vertexCount)));
    this.states = corners.map(() => NEW);
    for (let v = 0; v < vertexCount; v++) this.valences.push(corners.filter((u) => u === v).length);
  }

  /** The neighbours of h's tail, counter-clockwise from its head. */
  ring(h: number): number[] {
    return this.around(h).map((g) => this.head(g));
  }

  /** Notes that h's tail has moved. Returns the triangles round it. */
  markMoved(h: number): number[] {
    return this.around(h).map((g) => {
      const rim = nextHalfedge(g);
      this.join(g, this.twins[g], NEW);
      this.attach(rim, this.twins[rim]);
      return g / 3 | 0;
    });
  }

  leave(h: number): void {
    this.states[h] = this.states[this.twins[h]] = LEFT;
  }

  /** The half-edges across the sides bc, ca, ad and db of h's quad. */
  private border(h: number): number[] {
    const { twins } = this, g = twins[h];
    return [twins[nextHalfedge(h)], twins[previousHalfedge(h)], twins[nextHalfedge(g)], twins[previousHalfedge(g)]];
  }

  private join(h: number, g: number, state: number): void {
    this.twins[h] = g;
    this.twins[g] = h;
    this.states[h] = this.states[g] = state;
  }

  private attach(h: number, outer: number): void {
    this.join(h, outer, this.states[outer] === NEW ? NEW : CHANGED);
  }

  private set(t: number, a: number, b: number, c: number): void {
    this.corners[3 * t] = a;
    this.corners[3 * t + 1] = b;
    this.corners[3 * t + 2] = c;
  }

  /** Puts a new vertex v on an edge. Returns the triangles bcv, cav, adv and dbv. */
  split(h: number): number[] {
    const [a, b, c, d] = this.quad(h), rim = [b, c, a, d], border = this.border(h), v = this.valences.push(4) - 1;
    const end = this.corners.length / 3, made = [...this.wings(h), end, end + 1];
    for (const list of [this.corners, this.twins, this.states]) list.push(0, 0, 0, 0, 0, 0);
    for (let k = 0; k < 4; k++) {
      this.set(made[k], rim[k], rim[(k + 1) % 4], v);
      this.attach(3 * made[k], border[k]);
      this.join(3 * made[k] + 1, 3 * made[(k + 1) % 4] + 2, NEW);
    }
    this.valences[c]++;
    this.valences[d]++;
    return made;
  }

  /** Swaps ab for cd. Returns the triangles adc and dbc. */
  flip(h: number): number[] {
    const [a, b, c, d] = this.quad(h), [bc, ca, ad, db] = this.border(h), [s, t] = this.wings(h);
    this.set(s, a, d, c);
    this.set(t, d, b, c);
    this.attach(3 * s, ad);
    this.attach(3 * s + 2, ca);
    this.attach(3 * t, db);
    this.attach(3 * t + 1, bc);
    this.join(3 * s + 1, 3 * t + 2, NEW);
    this.valences[a]--;
    this.valences[b]--;
    this.valences[c]++;
    this.valences[d]++;
    return [s, t];
  }
}
