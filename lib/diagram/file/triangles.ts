/** The triangles of a sphere exactly as they are listed: how they join, then their order, then the vertices' numbers. */
import { counting, nextHalfedge } from "../../geometry/mesh.ts";
import { type Coder, Model } from "./coder.ts";
import { type Connectivity, ConnectivityCoder } from "./connectivity.ts";
import { type Adjacency, Order, OrderModels } from "./order.ts";

/** For each vertex the heads of the half-edges that leave it, as they are listed. */
function headsOf(corners: Uint32Array, listed: Uint32Array, count: number): Adjacency {
  const starts = new Uint32Array(count + 1), neighbours = new Uint32Array(listed.length);
  for (let h = 0; h < corners.length; h++) starts[corners[h]]++;
  for (let v = 0; v < count; v++) starts[v + 1] += starts[v];
  for (let i = listed.length - 1; i >= 0; i--) {
    neighbours[--starts[corners[listed[i]]]] = corners[nextHalfedge(listed[i])];
  }
  return { starts, neighbours };
}

export class TriangleCoder {
  private readonly connectivity: ConnectivityCoder;
  private readonly triangleOrder = new OrderModels();
  private readonly vertexOrder = new OrderModels();
  private readonly turn = new Model(3);

  constructor(private readonly coder: Coder) {
    this.connectivity = new ConnectivityCoder(coder);
  }

  /** The half-edges in the order of the list. The trail has the neighbours of each triangle so far. */
  private codeHalfedges({ twins, sources }: Connectivity, isWriting: boolean): Uint32Array {
    const starts = counting(twins.length / 3 + 1).map((t) => 3 * t), neighbours = new Uint32Array(twins.length);
    const order = new Order(this.coder, this.triangleOrder, { starts, neighbours });
    const listed = new Uint32Array(twins.length), wanted = new Uint32Array(twins.length);
    // The place in the list of each half-edge's twin.
    const places = new Int32Array(twins.length).fill(-1);
    for (let h = 0; h < twins.length; h++) {
      neighbours[h] = twins[h] / 3;
      wanted[sources[h]] = h;
    }
    for (let count = 0, history = 0; count < twins.length;) {
      const first = wanted[count], t = order.next(isWriting ? first / 3 | 0 : undefined);
      // The first corner is counted from the side whose neighbour was listed last.
      const latest = Math.max(places[3 * t], places[3 * t + 1], places[3 * t + 2]);
      const entry = latest === places[3 * t] ? 0 : latest === places[3 * t + 1] ? 1 : 2;
      const slot = latest < 0 ? 3 : latest % 3;
      const others = +(places[3 * t + (entry + 1) % 3] >= 0) + 2 * +(places[3 * t + (entry + 2) % 3] >= 0);
      this.turn.given(
        slot + 4 * order.way + (latest >= count - 3 ? 12 : 0),
        slot + 4 * others,
        history + 9 * (slot % 3),
      );
      const turn = this.coder.symbol(this.turn, 2, (first + 3 - entry) % 3) % 3;
      history = (3 * history + turn) % 9;
      for (let k = 0; k < 3; k++) {
        const h = 3 * t + (entry + turn + k) % 3;
        places[twins[h]] = count;
        listed[count++] = h;
        order.extendTrail(neighbours[h]);
      }
    }
    return listed;
  }

  /** `given` is left out in reading. The trail of vertices is the list of triangles itself. */
  code(count: number, given?: Uint32Array): Uint32Array {
    const connectivity = this.connectivity.code(count, given), { corners } = connectivity;
    const listed = this.codeHalfedges(connectivity, given !== undefined);
    const order = new Order(this.coder, this.vertexOrder, headsOf(corners, listed, count));
    const wanted = new Uint32Array(count), numbers = new Uint32Array(count);
    for (let i = 0; i < listed.length; i++) {
      order.extendTrail(corners[listed[i]]);
      if (given) wanted[given[i]] = corners[listed[i]];
    }
    for (let v = 0; v < count; v++) numbers[order.next(given && wanted[v])] = v;
    return given ?? listed.map((h) => numbers[corners[h]]);
  }
}
