/** The order in which a mesh lists its triangles or vertices, which a file keeps like everything else. */
import { ShapeError } from "../../base/errors.ts";
import { type Coder, exponentOf, Model } from "./coder.ts";

/** The next item is told by its rank further along a trail, near the last item, or among all that are left. */
const ALONG = 0, NEARBY = 1, ANYWHERE = 2;
/** The first two ways look at no more entries than this. */
const REACH = 192;

export class OrderModels {
  readonly way = new Model(2);
  readonly ranks = [new Model(2), new Model(2)];
}

export class Order {
  /** How the last item was told. */
  way = ANYWHERE;
  private readonly left: number[];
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

  constructor(
    private readonly coder: Coder,
    private readonly models: OrderModels,
    private readonly neighbours: number[][],
  ) {
    this.left = neighbours.map((_, i) => i);
    this.places = Int32Array.from(this.left);
    this.firsts = this.places.map(() => -1);
    this.visits = this.places.map(() => -1);
  }

  extendTrail(item: number): void {
    if (this.firsts[item] < 0) this.firsts[item] = this.trail.length;
    this.trail.push(item);
  }

  /** Offers the trail's entries that are left, until one is taken, and gives its place. */
  private along(takes: (item: number, rank: number) => boolean): number {
    const { trail, places, cursor } = this;
    for (let at = cursor, rank = 0; at < Math.min(cursor + REACH, trail.length); at++) {
      if (places[trail[at]] >= 0 && takes(trail[at], rank++)) return at;
    }
    return -1;
  }

  /** Likewise for items, breadth first from the last. */
  private nearby(takes: (item: number, rank: number) => boolean): number {
    const { visits, places, neighbours } = this, queue = [this.last], stamp = this.left.length;
    let rank = 0, looks = 0;
    visits[this.last] = stamp;
    for (const item of queue) {
      for (const other of neighbours[item]) {
        if (looks++ === 3 * REACH) return -1;
        if (visits[other] === stamp) continue;
        visits[other] = stamp;
        queue.push(other);
        if (places[other] >= 0 && takes(other, rank++)) return other;
      }
    }
    return -1;
  }

  private codeRank(coder: Coder, way: number, rank: number): number {
    return way === ANYWHERE ? coder.below(this.left.length, rank) : coder.integer(this.models.ranks[way], rank);
  }

  /** The cheapest way to tell an item, and its rank there. */
  private describe(wanted: number): [way: number, rank: number] {
    // The chances of the ways are left out: with them, whichever led at first would keep its lead.
    const costOf = (way: number, rank: number): number => 1.2 * Math.log2(rank + 1) + (way === this.way ? 0 : 2);
    let best: [way: number, rank: number] = [ANYWHERE, this.places[wanted]];
    let least = Math.log2(this.left.length);
    const finder = (way: number) => (item: number, rank: number): boolean => {
      if (item !== wanted) return false;
      const cost = way === ALONG && rank === 0 ? 0 : costOf(way, rank);
      if (cost < least || (cost === least && best[0] === ANYWHERE)) [best, least] = [[way, rank], cost];
      return true;
    };
    this.along(finder(ALONG));
    // The slow search stops at the rank from which it cannot win.
    const lastRank = 2 ** ((least - costOf(NEARBY, 0)) / 1.2), takes = finder(NEARBY);
    if (least > 0 && lastRank >= 1) this.nearby((item, rank) => rank > lastRank || takes(item, rank));
    return best;
  }

  /** Codes the next item. `wanted` is left out in reading. */
  next(wanted?: number): number {
    const { coder, models, left, places, lengths } = this;
    const [wantedWay, wantedRank] = wanted === undefined ? [0, 0] : this.describe(wanted);
    const way = Math.min(coder.symbol(models.way.given(this.history, lengths[this.way] ?? 31), 2, wantedWay), ANYWHERE);
    models.ranks[way]?.given(this.history, lengths[way]);
    const rank = this.codeRank(coder, way, wantedRank), takes = (_: number, k: number): boolean => k === rank;
    const at = way === ALONG ? this.along(takes) : -1;
    const item = way === ANYWHERE ? left[rank] : wanted ?? (way === ALONG ? this.trail[at] : this.nearby(takes));
    if (!(item >= 0)) throw new ShapeError("an order names something that does not exist");

    if (way === ALONG) this.cursor = at;
    else if (this.firsts[item] >= 0) this.cursor = this.firsts[item];
    if (way !== ANYWHERE) lengths[way] = Math.max(exponentOf(rank) + 1, 0);
    this.history = (3 * this.history + way) % 27;
    this.way = way;
    this.last = item;
    const moved = left.pop()!;
    if (moved !== item) {
      left[places[item]] = moved;
      places[moved] = places[item];
    }
    places[item] = -1;
    return item;
  }
}
