/** The triangles of a sphere exactly as they are listed: how they join, then their order, then the vertices' numbers. */
import { nextHalfedge } from "../../geometry/mesh.ts";
import { type Coder, Model } from "./coder.ts";
import { type Connectivity, ConnectivityCoder } from "./connectivity.ts";
import { Order, OrderModels } from "./order.ts";

export class TriangleCoder {
  private readonly connectivity: ConnectivityCoder;
  private readonly triangleOrder = new OrderModels();
  private readonly vertexOrder = new OrderModels();
  private readonly turn = new Model(3);

  constructor(private readonly coder: Coder) {
    this.connectivity = new ConnectivityCoder(coder);
  }

  /** The half-edges in the order of the list. The trail has the neighbours of each triangle so far. */
  private codeHalfedges({ twins, sources }: Connectivity, isWriting: boolean): number[] {
    const across = (h: number): number => twins[h] / 3 | 0, listed: number[] = [], places = twins.map(() => -1);
    const neighbours = Array.from({ length: twins.length / 3 }, (_, t) => [3 * t, 3 * t + 1, 3 * t + 2].map(across));
    const order = new Order(this.coder, this.triangleOrder, neighbours), wanted = twins.map(() => 0);
    sources.forEach((source, h) => wanted[source] = h);
    for (let history = 0; listed.length < twins.length;) {
      const first = wanted[listed.length], t = order.next(isWriting ? first / 3 | 0 : undefined);
      // The first corner is counted from the side whose neighbour was listed last.
      const sides = [0, 1, 2].map((k) => places[twins[3 * t + k]]), latest = Math.max(...sides);
      const entry = sides.indexOf(latest), slot = latest < 0 ? 3 : latest % 3;
      const others = +(sides[(entry + 1) % 3] >= 0) + 2 * +(sides[(entry + 2) % 3] >= 0);
      this.turn.given(
        slot + 4 * order.way + (latest >= listed.length - 3 ? 12 : 0),
        slot + 4 * others,
        history + 9 * (slot % 3),
      );
      const turn = this.coder.symbol(this.turn, 2, (first + 3 - entry) % 3) % 3;
      history = (3 * history + turn) % 9;
      for (let k = 0; k < 3; k++) {
        const h = 3 * t + (entry + turn + k) % 3;
        places[h] = listed.push(h) - 1;
        order.extendTrail(across(h));
      }
    }
    return listed;
  }

  /** `given` is left out in reading. The trail of vertices is the list of triangles itself. */
  code(count: number, given?: Uint32Array): Uint32Array {
    const connectivity = this.connectivity.code(count, given), { corners } = connectivity;
    const listed = this.codeHalfedges(connectivity, given !== undefined);
    const neighbours = Array.from({ length: count }, (): number[] => []), wanted = new Uint32Array(count);
    for (const h of listed) neighbours[corners[h]].push(corners[nextHalfedge(h)]);
    const order = new Order(this.coder, this.vertexOrder, neighbours), numbers = new Uint32Array(count);
    for (const h of listed) order.extendTrail(corners[h]);
    given?.forEach((v, i) => wanted[v] = corners[listed[i]]);
    for (let v = 0; v < count; v++) numbers[order.next(given && wanted[v])] = v;
    return Uint32Array.from(listed, (h) => numbers[corners[h]]);
  }
}
