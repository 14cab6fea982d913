/** The order in which a mesh lists its triangles or vertices, which a file keeps like everything else. */
import { ShapeError } from "../../base/errors.ts";
import type { Graph } from "../../geometry/graph.ts";
import { counting } from "../../geometry/mesh.ts";
import { type Coder, exponentOf, Model } from "./coder.ts";

/** The next item is told by its rank further along a trail, near the last item, or among all that are left. */
const ALONG = 0, NEARBY = 1, ANYWHERE = 2;
/** The first two ways look at no more entries than this. */
const REACH = 192;
/** The writer's guess at the bits for each doubling of a rank, and for a change of way. */
const BITS_PER_DOUBLING = 1.2, BITS_OF_CHANGE = 2;

const queue = new Int32Array(3 * REACH + 1);

export type Adjacency = Pick<Graph, "starts" | "neighbours">;

export class OrderModels {
  readonly way = new Model(2);
  readonly ranks = [new Model(2), new Model(2)];
}

export class Order {
  /** How the last item was told. */
  way = ANYWHERE;
  /** The items that are left are the first `count`. */
  private readonly left: Uint32Array;
  private count: number;
  /** Each item's place among those left, or −1. */
  private readonly places: Int32Array;
  /** Items in the order in which they are likely to come, with repeats, and where each first stands. */
  private readonly trail: number[] = [];
  private readonly firsts: Int32Array;
  private readonly visits: Int32Array;
  private cursor = 0;
  private last = 0;
  private history = 0;
  private readonly lengths = [0, 0];
  /** That of the item at which the last search stopped. */
  private rank = 0;

  constructor(private readonly coder: Coder, private readonly models: OrderModels, private readonly graph: Adjacency) {
    this.count = graph.starts.length - 1;
    this.left = counting(this.count);
    this.places = new Int32Array(this.left);
    this.firsts = new Int32Array(this.count).fill(-1);
    this.visits = this.firsts.slice();
  }

  extendTrail(item: number): void {
    if (this.firsts[item] < 0) this.firsts[item] = this.trail.length;
    this.trail.push(item);
  }

  /** Goes through the trail's entries that are left, up to an item or a rank. Gives that entry's place, or −1. */
  private along(item: number, lastRank: number): number {
    const { trail, places, cursor } = this;
    const end = Math.min(cursor + REACH, trail.length);
    for (let at = cursor, rank = 0; at < end; at++) {
      if (places[trail[at]] < 0) continue;
      this.rank = rank;
      if (trail[at] === item || rank++ === lastRank) return at;
    }
    return -1;
  }

  /** Likewise breadth first from the last item. Gives the item at which it stops. */
  private nearby(item: number, lastRank: number): number {
    const { visits, places, count: stamp, graph: { starts, neighbours } } = this;
    queue[0] = this.last;
    visits[this.last] = stamp;
    for (let k = 0, end = 1, rank = 0, looks = 0; k < end; k++) {
      for (let i = starts[queue[k]], stop = starts[queue[k] + 1]; i < stop; i++) {
        const other = neighbours[i];
        if (looks++ === 3 * REACH) return -1;
        if (visits[other] === stamp) continue;
        visits[other] = stamp;
        queue[end++] = other;
        if (places[other] < 0) continue;
        this.rank = rank;
        if (other === item || rank++ === lastRank) return other;
      }
    }
    return -1;
  }

  /** The chances of the ways are left out: with them, whichever led at first would keep its lead. */
  private costOf(way: number, rank: number): number {
    return BITS_PER_DOUBLING * Math.log2(rank + 1) + (way === this.way ? 0 : BITS_OF_CHANGE);
  }

  /** The cheapest way to tell an item. Leaves its rank there in `rank`. */
  private describe(wanted: number): number {
    const isAlong = this.along(wanted, -1) >= 0, rankAlong = this.rank;
    if (isAlong && rankAlong === 0) return ALONG;
    const anywhere = Math.log2(this.count), along = isAlong ? this.costOf(ALONG, rankAlong) : Infinity;
    const least = Math.min(along, anywhere), other = along <= anywhere ? ALONG : ANYWHERE;
    // The slow search stops at the rank from which it cannot win.
    const lastRank = Math.floor(2 ** ((least - this.costOf(NEARBY, 0)) / BITS_PER_DOUBLING));
    if (least > 0 && lastRank >= 1 && this.nearby(wanted, lastRank) === wanted) {
      const cost = this.costOf(NEARBY, this.rank);
      if (cost < least || (cost === least && other === ANYWHERE)) return NEARBY;
    }
    this.rank = other === ALONG ? rankAlong : this.places[wanted];
    return other;
  }

  /** Codes the next item. `wanted` is left out in reading. */
  next(wanted?: number): number {
    const { coder, models, left, places, lengths } = this;
    const wantedWay = wanted === undefined ? 0 : this.describe(wanted);
    models.way.given(this.history, this.way === ANYWHERE ? 31 : lengths[this.way]);
    const way = Math.min(coder.symbol(models.way, 2, wantedWay), ANYWHERE);
    const rank = way === ANYWHERE
      ? coder.below(this.count, this.rank)
      : coder.integer(models.ranks[way].given(this.history, lengths[way]), this.rank);
    const at = way === ALONG ? this.along(-1, rank) : -1;
    const item = way === ANYWHERE ? left[rank] : wanted ?? (way === ALONG ? this.trail[at] : this.nearby(-1, rank));
    if (!(item >= 0)) throw new ShapeError("an order names something that does not exist");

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
