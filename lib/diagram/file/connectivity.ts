/** How the triangles of a sphere join, by growing a region over it. Triangles and vertices are numbered as they are met. */
import { ShapeError } from "../../base/errors.ts";
import { nextHalfedge, previousHalfedge, twinHalfedges } from "../../geometry/mesh.ts";
import { type Coder, Model } from "./coder.ts";

export interface Connectivity {
  corners: Uint32Array;
  twins: Int32Array;
  /** In writing: the given mesh's half-edge for each one here. */
  sources: Uint32Array;
}

/** Walking the shorter way round each loop takes fewer steps than this for each vertex. */
const MOST_STEPS = 64;

export class ConnectivityCoder {
  private readonly model = new Model(3);

  constructor(private readonly coder: Coder) {}

  /**
   * The region's border is some loops of half-edges. The triangle across one of them, the gate, has a new vertex, coded
   * as 0, or one that lies so many steps forward or back along the gate's loop.
   */
  code(count: number, given?: Uint32Array): Connectivity {
    const [corners, sources, next, previous] = [0, 0, 1, 2].map((first) => {
      const list = new Uint32Array(6 * (count - 2));
      for (let k = 0; k < 3; k++) list[k] = (first + k) % 3;
      return list;
    });
    const twins = new Int32Array(corners.length).fill(-1), givenTwins = given && twinHalfedges(given, count);
    const uses = [1, 1, 1], gates = [0, 1, 2], isMet = new Uint8Array(count);
    const link = (g: number, h: number): void => {
      next[g] = h;
      previous[h] = g;
    };
    const glue = (g: number, h: number): void => {
      twins[g] = h;
      twins[h] = g;
    };
    const offsetOf = (gate: number, apex: number): number => {
      if (!isMet[apex]) return 0;
      for (
        let k = 1, ahead = next[gate], behind = previous[gate];;
        k++, ahead = next[ahead], behind = previous[behind]
      ) {
        if (given![sources[next[ahead]]] === apex) return k;
        if (given![sources[behind]] === apex) return -k;
      }
    };
    for (const v of given?.subarray(0, 3) ?? []) isMet[v] = 1;
    for (let h = 3, history = 0, steps = 0; gates.length > 0;) {
      const gate = gates.pop()!, a = corners[gate], b = corners[nextHalfedge(gate)];
      if (twins[gate] >= 0) continue;
      let offset = 0;
      if (given) {
        const across = givenTwins![sources[gate]], apex = given[previousHalfedge(across)];
        for (let k = 0, g = across; k < 3; k++, g = nextHalfedge(g)) sources[h + k] = g;
        offset = offsetOf(gate, apex);
        isMet[apex] = 1;
      }
      const isLast = next[next[gate]] === previous[gate], crowd = Math.min(uses[a], 8) + (isLast ? 9 : 0);
      offset = this.coder.integer(this.model.given(crowd, Math.min(uses[b], 8) + 9 * (history % 3), history), offset);
      history = (3 * history + Math.sign(offset) + 1) % 27;
      steps += Math.abs(offset);
      if (h === corners.length || steps > MOST_STEPS * count) throw new ShapeError("a primitive does not close");

      // The new half-edges run from b to a, from a to the apex, and from the apex to b.
      let leaving = offset > 0 ? next[gate] : gate;
      for (let k = 0; k < Math.abs(offset); k++) leaving = offset > 0 ? next[leaving] : previous[leaving];
      const apex = offset === 0 ? uses.push(0) - 1 : corners[leaving], arriving = previous[leaving];
      if (apex === a || apex === b) throw new ShapeError("a triangle repeats a vertex");
      corners[h] = b;
      corners[h + 1] = a;
      corners[h + 2] = apex;
      for (let g = h; g < h + 3; g++) uses[corners[g]]++;
      glue(gate, h);
      link(previous[gate], h + 1);
      link(h + 2, next[gate]);
      if (offset === 0) link(h + 1, h + 2);
      else {
        link(h + 1, leaving);
        link(arriving, h + 2);
      }
      for (let side = h + 1; side <= h + 2; side++) {
        if (next[side] === previous[side]) glue(side, next[side]);
        else gates.push(side);
      }
      h += 3;
    }
    if (uses.length !== count || twins.includes(-1)) throw new ShapeError("a primitive closes too soon");
    return { corners, twins, sources };
  }
}
