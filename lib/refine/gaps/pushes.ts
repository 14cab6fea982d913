/** Chooses which primitives fill a gap: its walls, each pushed out where it shows. */
import { bounds } from "../../geometry/mesh.ts";
import { spread } from "../../geometry/sampling.ts";
import type { Sight } from "../sight.ts";
import { deepestOf, type Gap } from "./gaps.ts";
import type { Push } from "../free_surface.ts";

/** A gap is pushed at no more points than this. */
const PUSH_POINTS = 60;
/** A wall whose element is this many times farther off than the nearest wall's would only thrust a spike into the gap. */
const FARTHEST = 3;

/** Each push, with the number of its primitive. */
export function pushesInto(gap: Gap, sights: readonly Sight[]): (Push & { primitive: number })[] {
  // Where the lid is the deep side, it is out of sight, and no wall can get nearer to it.
  if (!gap.changesTopology && deepestOf(gap.floor) < 0.7 * deepestOf(gap.lid)) return [];
  const walls = gap.floor.filter(({ depth }) => gap.changesTopology || depth > gap.depth / 4);
  const away = walls.map(({ primitive, centre }) => sights[primitive].distance(centre));
  const least = away.reduce((a, b) => Math.min(a, b), Infinity);
  const facets = walls.filter((_, k) => away[k] <= FARTHEST * least).sort((a, b) => b.area - a.area);
  if (facets.length === 0) return [];
  const by = bounds([...facets, ...gap.lid].flatMap(({ centre }) => centre)).size + Math.sqrt(facets[0].area);
  return spread(facets, PUSH_POINTS).map(({ primitive, centre }) => ({ primitive, point: centre, by: 2 * by }));
}
