/** Grows a branch of the skeleton to a gap that no element sees. A branch ends freely, so the topology stays. */
import { Complex } from "../../geometry/complex.ts";
import { breadthFirst, type Graph, graphOf } from "../../geometry/graph.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { medialBall, thicknessAt } from "../../geometry/queries/medial_ball.ts";
import { clearance, type Solid, staysInside } from "../../geometry/solid.ts";
import { addScaled, distance, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Element } from "../../primitives/element.ts";
import { Sight } from "../sight.ts";
import type { Facet } from "./gaps.ts";

/** New vertices in a row, the first of them joined to a vertex of the skeleton. */
export interface Branch {
  root: number;
  points: Vec3[];
}

/** A point that a branch should see, from the side away from its normal, and how much that matters. */
export type Aim = Pick<Facet, "centre" | "normal" | "depth">;

/** Tips are tried under this many aims. */
const SEEDS = 8;
/** How many of the nearest vertices are tried for a straight edge, and how many of the axis's for a bent way. */
const NEAREST = 10, FARTHEST_WAY = 600;
/** An edge keeps this share of its thinner end's radius clear. */
const EDGE_ROOM = 0.25;

const weight = (aims: readonly Aim[]): number => aims.reduce((sum, { depth }) => sum + depth * depth, 0);

function nearestTo(p: Vec3, points: readonly Vec3[]): number[] {
  const found: { v: number; away: number }[] = [];
  for (let v = 0; v < points.length; v++) {
    const away = distance(p, points[v]);
    if (found.length === NEAREST && away >= found[NEAREST - 1].away) continue;
    found.splice(found.findLastIndex((other) => other.away <= away) + 1, 0, { v, away });
    found.length = Math.min(found.length, NEAREST);
  }
  return found.map(({ v }) => v);
}

export class Sprouter {
  private readonly graph: Graph;
  private readonly axisPoints: Vec3[];

  constructor(private readonly solid: Solid, axis: MedialMesh) {
    this.graph = graphOf(axis.radii.length, axis.edges);
    this.axisPoints = Array.from(axis.radii, (_, v) => pointAt(axis.positions, v));
  }

  private isOpen(p: Vec3, q: Vec3): boolean {
    const { solid } = this;
    if (!staysInside(solid, [p, q])) return false;
    const least = EDGE_ROOM * Math.min(clearance(solid, p), clearance(solid, q));
    return [0.2, 0.4, 0.6, 0.8].every((share) => clearance(solid, lerp(p, q, share)) > least);
  }

  private rootFor(p: Vec3, vertices: readonly Vec3[]): number | undefined {
    return nearestTo(p, vertices).find((v) => this.isOpen(vertices[v], p));
  }

  /** A way along the axis from the skeleton to a tip that no vertex sees, with as few bends as will do. */
  private bentWay(tip: Vec3, vertices: readonly Vec3[]): Branch | undefined {
    const { axisPoints, graph } = this, start = nearestTo(tip, axisPoints).find((v) => this.isOpen(axisPoints[v], tip));
    if (start === undefined) return undefined;
    const order = breadthFirst(graph, start, FARTHEST_WAY), rank = new Map(order.map((v, k) => [v, k]));
    const end = order.find((v) => this.rootFor(axisPoints[v], vertices) !== undefined);
    if (end === undefined) return undefined;
    const root = this.rootFor(axisPoints[end], vertices)!, way = [vertices[root], axisPoints[end]];
    for (let v = end; v !== start;) {
      const around = graph.neighbours.subarray(graph.starts[v], graph.starts[v + 1]);
      v = around.reduce((u, w) => (rank.get(u) ?? Infinity) <= (rank.get(w) ?? Infinity) ? u : w);
      way.push(axisPoints[v]);
    }
    way.push(tip);
    const points: Vec3[] = [];
    for (let from = 0; from < way.length - 1; points.push(way[from])) {
      from = Math.max(from + 1, way.findLastIndex((p, k) => k > from && this.isOpen(way[from], p)));
    }
    return { root, points };
  }

  /** Places under an aim from which it may be seen. */
  private tipsUnder({ centre, normal, depth }: Aim): Vec3[] {
    const { solid } = this, half = thicknessAt(solid, centre, normal) / 2;
    const sunk = [half, depth, 3 * depth].filter((by) => by <= half).map((by) => addScaled(centre, normal, -by));
    return [medialBall(solid, centre, normal, 0.2).centre, ...sunk];
  }

  private sightOf(corners: Vec3[]): Sight {
    const element: Element = {
      corners: Float64Array.from(corners.flat()),
      radii: Float64Array.from(corners, (p) => clearance(this.solid, p)),
    };
    return new Sight(this.solid, element);
  }

  /**
   * The skeleton with a new vertex on one of its curves, if one there would see most of some aims. An edge looks only
   * straight out and a vertex all round, so this covers the shadow of a step without a false limb.
   */
  splitToward(aims: readonly Aim[], skeleton: MedialMesh): MedialMesh | undefined {
    const complex = Complex.of(skeleton), point = (v: number): Vec3 => pointAt(skeleton.positions, v);
    const curves = complex.elements().filter(({ length }) => length === 2);
    const places = curves.flatMap((edge) => {
      const [a, b] = edge.map(point);
      const count = Math.min(
        SEEDS ** 2,
        Math.ceil(2 * distance(a, b) / Math.max(...edge.map((v) => skeleton.radii[v]))),
      );
      return Array.from({ length: count }, (_, k) => ({ edge, p: lerp(a, b, (k + 0.5) / count) }));
    });
    const [best] = nearestTo(aims[0].centre, places.map(({ p }) => p)).map((k) => {
      const sight = this.sightOf([places[k].p]);
      return { ...places[k], seen: weight(aims.filter(({ centre, normal }) => sight.sees(centre, normal))) };
    }).sort((a, b) => b.seen - a.seen);
    if (!(best?.seen > weight(aims) / 2)) return undefined;
    const { edge, p } = best, v = skeleton.radii.length;
    complex.apply({ remove: [edge], add: edge.map((u) => [u, v]) });
    const radii = Float64Array.of(...skeleton.radii, clearance(this.solid, p));
    return complex.toMesh({ positions: Float64Array.of(...skeleton.positions, ...p), radii });
  }

  /** The branch that sees most of some aims, the first of which it must see, and the aims that it leaves. */
  toward(aims: readonly Aim[], vertices: readonly Vec3[]): { branch: Branch; unseen: Aim[] } | undefined {
    const { solid } = this, stride = Math.ceil(aims.length / SEEDS);
    const nearby = aims.toSorted((a, b) => distance(a.centre, aims[0].centre) - distance(b.centre, aims[0].centre));
    const seeds = new Set([...nearby.slice(0, SEEDS / 2), ...nearby.filter((_, k) => k % stride === 0)]);
    const tips = [...seeds].flatMap((aim) => this.tipsUnder(aim))
      .filter((p) => clearance(solid, p) > 1e-6 * solid.size && windingNumber(solid.bvh, p) > 0);
    const rated = (branch: Branch): { branch: Branch; unseen: Aim[]; worth: number } => {
      const tip = branch.points.at(-1)!, before = branch.points.at(-2) ?? vertices[branch.root];
      const sights = [this.sightOf([tip]), this.sightOf([before, tip])];
      const unseen = aims.filter(({ centre, normal }) => !sights.some((sight) => sight.sees(centre, normal)));
      // Of two tips that see as much, the one with more room sees it better.
      const worth = (weight(aims) - weight(unseen)) * clearance(solid, tip) ** 0.1 / branch.points.length;
      return { branch, unseen, worth: unseen[0] === aims[0] ? 0 : worth };
    };
    const best = (branches: (Branch | undefined)[]): { branch: Branch; unseen: Aim[] } | undefined =>
      branches.filter((branch) => branch !== undefined).map(rated).filter(({ worth }) => worth > 0)
        .sort((a, b) => b.worth - a.worth)[0];
    const straight = (tip: Vec3): Branch | undefined => {
      const root = this.rootFor(tip, vertices);
      return root === undefined ? undefined : { root, points: [tip] };
    };
    return best(tips.map(straight)) ?? best(tips.slice(0, 3).map((tip) => this.bentWay(tip, vertices)));
  }
}
