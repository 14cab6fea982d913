/** The order in which a mesh lists its triangles or vertices, which a file keeps like everything else. */
import { ShapeError } from "../../base/errors.ts";
import type { Graph } from "../../geometry/graph.ts";
import { counting } from "../../geometry/mesh.ts";
import { type Coder, exponentOf, Model } from "./coder.ts";

/** The next item is coded by its rank along a trail of likely items, near the last item, or among all that remain. */
const ALONG = 0, NEARBY = 1, ANYWHERE = 2;
/** The first two ways look at no more entries than this. */
const REACH = 192;
/** The writer's guess at the bits for each doubling of a rank, and for a change of way. */
const BITS_PER_DOUBLING = 1.2, BITS_OF_CHANGE = 2;

const queue = new Int32Array(3 * REACH + 1);

export type Adjacency = Pick<Graph, "starts" | "neighbours">;
/** Where a search stopped, and how many of the remaining items it had passed. */
type Found = { at: number; rank: number };

export class OrderModels {
  readonly way = new Model(2);
  readonly ranks = [new Model(2), new Model(2)];
}

export class Order {
  /** The way in which the last item was coded. */
  way = ANYWHERE;
  /** The items that are left are the first `count`. */
  private readonly left: Uint32Array;
  private count: number;
  /** Each item's place among those left, or −1. */
  private readonly places: Int32Array;
  /** Items in the order in which they are likely to come, with repeats, and where each first stands. */
  private readonly trail: Uint32Array;
  private trailLength = 0;
  private readonly firsts: Int32Array;
  private readonly visits: Int32Array;
  private cursor = 0;
  private last = 0;
  private history = 0;
  private readonly lengths = [0, 0];

  constructor(private readonly coder: Coder, private readonly models: OrderModels, private readonly graph: Adjacency) {
    this.count = graph.starts.length - 1;
    this.left = counting(this.count);
    this.trail = new Uint32Array(graph.neighbours.length);
    this.places = new Int32Array(this.left);
    this.firsts = new Int32Array(this.count).fill(-1);
    this.visits = this.firsts.slice();
  }

  extendTrail(item: number): void {
    if (this.firsts[item] < 0) this.firsts[item] = this.trailLength;
    this.trail[this.trailLength++] = item;
  }

  /** Searches the trail for an item or a rank. `at` is a place in the trail. */
  private along(item: number, lastRank: number): Found | undefined {
    const { trail, places, cursor } = this;
    const end = Math.min(cursor + REACH, this.trailLength);
    for (let at = cursor, rank = 0; at < end; at++) {
      if (places[trail[at]] < 0) continue;
      if (trail[at] === item || rank === lastRank) return { at, rank };
      rank++;
    }
  }

  /** The same, breadth first from the last item. `at` is an item. */
  private nearby(item: number, lastRank: number): Found | undefined {
    const { visits, places, count: stamp, graph: { starts, neighbours } } = this;
    queue[0] = this.last;
    visits[this.last] = stamp;
    for (let k = 0, end = 1, rank = 0, looks = 0; k < end; k++) {
      for (let i = starts[queue[k]], stop = starts[queue[k] + 1]; i < stop; i++) {
        const other = neighbours[i];
        if (looks++ === 3 * REACH) return undefined;
        if (visits[other] === stamp) continue;
        visits[other] = stamp;
        queue[end++] = other;
        if (places[other] < 0) continue;
        if (other === item || rank === lastRank) return { at: other, rank };
        rank++;
      }
    }
  }

  /** In bits. It ignores the ways' learnt probabilities, or whichever led at first would always be chosen. */
  private costOf(way: number, rank: number): number {
    return BITS_PER_DOUBLING * Math.log2(rank + 1) + (way === this.way ? 0 : BITS_OF_CHANGE);
  }

  /** The cheapest way to code an item, and its rank in that way. */
  private describe(wanted: number): [way: number, rank: number] {
    const along = this.along(wanted, -1);
    if (along?.rank === 0) return [ALONG, 0];
    const costAnywhere = Math.log2(this.count), costAlong = along ? this.costOf(ALONG, along.rank) : Infinity;
    const least = Math.min(costAlong, costAnywhere), isAlong = costAlong <= costAnywhere;
    // The slow search stops at the rank from which it cannot win.
    const lastRank = Math.floor(2 ** ((least - this.costOf(NEARBY, 0)) / BITS_PER_DOUBLING));
    const nearby = least > 0 && lastRank >= 1 ? this.nearby(wanted, lastRank) : undefined;
    const cost = nearby?.at === wanted ? this.costOf(NEARBY, nearby.rank) : Infinity;
    if (cost < least || (cost === least && !isAlong)) return [NEARBY, nearby!.rank];
    return isAlong ? [ALONG, along!.rank] : [ANYWHERE, this.places[wanted]];
  }

  /** Codes the next item. `wanted` is left out in reading. */
  next(wanted?: number): number {
    const { coder, models, left, places, lengths } = this;
    const [wantedWay, wantedRank] = wanted === undefined ? [0, 0] : this.describe(wanted);
    models.way.given(this.history, this.way === ANYWHERE ? 31 : lengths[this.way]);
    const way = Math.min(coder.symbol(models.way, 2, wantedWay), ANYWHERE);
    const rank = way === ANYWHERE
      ? coder.below(this.count, wantedRank)
      : coder.integer(models.ranks[way].given(this.history, lengths[way]), wantedRank);
    const at = way === ALONG ? this.along(-1, rank)?.at ?? -1 : -1;
    const item = way === ANYWHERE ? left[rank] : wanted ?? (way === ALONG ? this.trail[at] : this.nearby(-1, rank)?.at);
    if (item === undefined) throw new ShapeError("an order names something that does not exist");

    if (way === ALONG) this.cursor = at;
    else if (this.firsts[item] >= 0) this.cursor = this.firsts[item];
    if (way !== ANYWHERE) lengths[way] = Math.max(exponentOf(rank) + 1, 0);
    this.history = (3 * this.history + way) % 27;
    this.way = way;
    this.last = item;
    const moved = left[--this.count];
    left[places[item]] = moved;
    places[moved] = places[item];
    places[item] = -1;
    return item;
  }
}
