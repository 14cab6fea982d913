/**
 * Samples of the surface whose inner Voronoi diagram follows the medial axis, however thin the solid. An even spread
 * comes first. A thin wall is then sampled in pairs, the two points at which a medial ball touches it: their bisector is
 * tangent to the axis, so a flat wall needs no more samples than a thick one. Last, as in Delaunay refinement, a sample
 * is added wherever the cell of one wall breaks out through another.
 */
import FlatQueue from "flatqueue";
import type { Checkpoint } from "../base/progress.ts";
import { hash32, type Random } from "../base/random.ts";
import { Delaunay } from "../geometry/delaunay.ts";
import { bounds, shells, triangleAreas, triangleCorners } from "../geometry/mesh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { medialBall, thicknessAt } from "../geometry/queries/medial_ball.ts";
import type { RayCaster } from "../geometry/queries/packed_bvh.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { evenSamples } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import {
  add,
  addScaled,
  areaNormal,
  distance,
  dot,
  flattened,
  lerp,
  pointAt,
  sub,
  unit,
  type Vec3,
} from "../geometry/vector.ts";

/** The number of evenly spread samples, and the fewest on one shell. */
const EVEN_SAMPLES = 8000, LEAST_PER_SHELL = 24;
/** Refinement adds at most this many. */
export const MOST_ADDED_SAMPLES = 120_000;
/** A wall is thin when its thickness is under this many times the spacing of its samples. */
const THIN = 2;
/** Samples whose normals have a cosine below this lie on different walls. */
const APART = -0.2;
/** Walls with a lower `openness` bound a sheet or tube. Others meet in a crease, which no sampling resolves. */
const ENCLOSED = 0.35;
/** The finest sample spacing, as a share of the size: in a crease, and in a sheet or tube. */
const FINEST_APART = 0.004, FINEST_ENCLOSED = 2e-4;
/** A breach is in a sheet, and not at its rim, if the solid is thinner there than this many of its radii. */
const SHEET_THICKNESS = 4;
/** The tolerance, as a share of its distance, within which a sample counts as lying in a wall's plane. */
const IN_PLANE = 1e-3;
/** The surface may dent a pair's medial ball by this share of its radius, which lets it roll over facets. */
const BALL_TOLERANCE = 0.05;
/** Two exact pairs are cocircular, with no circumcentre. So a partner is moved by this share of its radius. */
const SHAKE = 0.01;

interface Sample {
  point: Vec3;
  /** Outward. */
  normal: Vec3;
  triangle: number;
}

/** A place where a Voronoi edge crosses the surface, far from the samples that make it. */
interface Breach extends Sample {
  radius: number;
  tetrahedron: number;
  corner: number;
  /** A hash of the edge. The breach is out of date once that changes. */
  edge: number;
}

const closest = new Float64Array(4);

/** The least cosine between some normals and the direction midway between the two that differ most. */
function openness(normals: readonly Vec3[]): number {
  let m = normals[0], n = m;
  for (const p of normals) for (const q of normals) if (dot(p, q) < dot(m, n)) [m, n] = [p, q];
  const midway = unit(add(m, n));
  return Math.min(...normals.map((normal) => dot(normal, midway)));
}

export class SurfaceSamples {
  readonly delaunay: Delaunay;
  /** The outward normal at each sample. */
  readonly normals: number[] = [];
  /** Whether refinement stopped at its cap. */
  capped = false;
  private readonly shellOfSample: number[] = [];
  private readonly shellOf: Uint32Array;
  /** The length that each shell's tolerances are shares of: the shape's size, or less for a tiny shell. */
  private readonly scales: number[];
  private readonly cast: RayCaster;
  private readonly even: Sample[] = [];
  private readonly breaches = new FlatQueue<Breach>();

  constructor(private readonly solid: Solid, private readonly random: Random) {
    const { mesh, size } = solid;
    this.cast = rayCaster(solid.bvh);
    const pieces = shells(mesh);
    // Each triangle's area at first, and then the samples that it is due.
    const weights = triangleAreas(mesh);
    const areaEach = weights.reduce((a, b) => a + b) / EVEN_SAMPLES;
    this.shellOf = new Uint32Array(weights.length);
    const spacings = pieces.map(({ triangles }, shell) => {
      const area = triangles.reduce((sum, t) => sum + weights[t], 0);
      const each = Math.min(areaEach, area / LEAST_PER_SHELL);
      for (const t of triangles) {
        this.shellOf[t] = shell;
        weights[t] /= each || 1;
      }
      return Math.sqrt(each);
    });
    this.scales = spacings.map((spacing) => size * spacing / Math.sqrt(areaEach));
    const count = Math.round(weights.reduce((a, b) => a + b));
    const { positions, normals, triangles } = evenSamples(mesh, count, random, weights);
    triangles.forEach((triangle, i) => {
      const sample = { point: pointAt(positions, i), normal: pointAt(normals, i), triangle };
      for (const one of this.paired(sample, spacings[this.shellOf[triangle]])) this.even.push(one);
    });
    this.delaunay = new Delaunay(bounds(mesh.positions), this.even.length + MOST_ADDED_SAMPLES + 1);
  }

  private normalOf(triangle: number): Vec3 {
    return unit(areaNormal(...triangleCorners(this.solid.mesh, triangle)));
  }

  /** A sample, and on a thin wall its partner on the other side. */
  private paired(sample: Sample, spacing: number): Sample[] {
    const { solid, random } = this, { normal } = sample;
    if (thicknessAt(solid, sample.point, normal) > THIN * spacing) return [sample];
    const { opposite, triangle, radius } = medialBall(solid, sample.point, normal, BALL_TOLERANCE);
    if (distance(opposite, sample.point) < radius) return [sample];
    const shake = SHAKE * radius * Math.min(1, radius / spacing);
    const way: Vec3 = [random() - 0.5, random() - 0.5, random() - 0.5];
    return [sample, { point: addScaled(opposite, way, shake), normal: this.normalOf(triangle), triangle }];
  }

  /** Returns the sample's number. */
  private record({ normal, triangle }: Sample): number {
    this.normals.push(normal[0], normal[1], normal[2]);
    this.shellOfSample.push(this.shellOf[triangle]);
    return this.shellOfSample.length - 1;
  }

  async spread(checkpoint: Checkpoint): Promise<void> {
    for (const sample of this.even) this.record(sample);
    await this.delaunay.insertAll(flattened(this.even.map(({ point }) => point)), checkpoint);
  }

  /** The cosine between two samples' normals, or −1 for samples of different shells. */
  private agreement(a: number, b: number): number {
    const n = this.normals;
    if (this.shellOfSample[a] !== this.shellOfSample[b]) return -1;
    return n[3 * a] * n[3 * b] + n[3 * a + 1] * n[3 * b + 1] + n[3 * a + 2] * n[3 * b + 2];
  }

  /** Where a Voronoi edge first meets the surface. It is followed from its inner end, which is the nearer to its samples. */
  private crossing(from: Vec3, to: Vec3): Sample | undefined {
    const { bvh } = this.solid;
    const share = this.cast(from[0], from[1], from[2], to[0] - from[0], to[1] - from[1], to[2] - from[2], 1);
    if (share === 1) return undefined;
    const point = lerp(from, to, share);
    distanceToSurface(bvh, ...point, closest);
    return { point, normal: this.normalOf(closest[3]), triangle: closest[3] };
  }

  /** A hash of the two tetrahedra at the ends of a Voronoi edge, which changes when either is replaced. */
  private edgeName(t: number, k: number): number {
    const { delaunay } = this, across = delaunay.across(t, k);
    let name = 0;
    for (let i = 0; i < 4; i++) name = hash32(hash32(name ^ delaunay.corner(t, i)) ^ delaunay.corner(across, i));
    return name;
  }

  /** Looks for a breach on the Voronoi edge across the face opposite corner k of a tetrahedron. */
  private inspect(t: number, k: number): void {
    const { delaunay, normals } = this, { positions } = delaunay;
    const count = this.shellOfSample.length;
    const a = delaunay.corner(t, k ^ 1), b = delaunay.corner(t, k ^ 2), c = delaunay.corner(t, k ^ 3);
    if (a >= count || b >= count || c >= count) return;
    if (Math.min(this.agreement(a, b), this.agreement(b, c), this.agreement(c, a)) > APART) return;
    const centre = delaunay.centreOf(t), other = delaunay.centreOf(delaunay.across(t, k));
    const first = pointAt(positions, a), toCentre = distance(centre, first), toOther = distance(other, first);
    if (!(Math.min(toCentre, toOther) < this.solid.size)) return;
    const hit = toCentre < toOther ? this.crossing(centre, other) : this.crossing(other, centre);
    if (!hit) return;
    const { normal } = hit, shell = this.shellOf[hit.triangle];
    const radius = distance(hit.point, first);
    // A sample on the far side of a gap of air does not harm the inner axis, so only the others count.
    const behind = [a, b, c].filter((s) =>
      dot(sub(pointAt(positions, s), hit.point), pointAt(normals, s)) > -IN_PLANE * radius
    );
    const mixed = behind.some((s) => this.shellOfSample[s] !== shell);
    const walls = [normal, ...behind.map((s) => pointAt(normals, s))];
    const scale = Math.min(this.scales[shell], ...behind.map((s) => this.scales[this.shellOfSample[s]]));
    // The rim of a sheet lies between facing walls too, but nothing is lost by rounding it.
    const isThin = openness(walls) < ENCLOSED && thicknessAt(this.solid, hit.point, normal) < SHEET_THICKNESS * radius;
    const finest = mixed || isThin ? FINEST_ENCLOSED : behind.length === 3 ? FINEST_APART : Infinity;
    if (radius < finest * scale) return;
    this.breaches.push({ ...hit, radius, tetrahedron: t, corner: k, edge: this.edgeName(t, k) }, -radius);
  }

  private inspectAll(list: Iterable<number>, isNew: (t: number) => boolean): void {
    const { delaunay } = this;
    for (const t of list) {
      if (!delaunay.holds(t)) continue;
      for (let k = 0; k < 4; k++) {
        const across = delaunay.across(t, k);
        if (across > t || (across >= 0 && !isNew(across))) this.inspect(t, k);
      }
    }
  }

  /** Samples the widest breach first, so that the cap, if it is reached, leaves only the finest. */
  async refine(checkpoint: Checkpoint): Promise<void> {
    const { delaunay, breaches, even } = this;
    const added = (): number => this.shellOfSample.length - even.length;
    this.inspectAll(new Array(delaunay.end).keys(), () => true);
    for (let step = 0; breaches.length > 0 && added() < MOST_ADDED_SAMPLES; step++) {
      if (step % 1024 === 0) await checkpoint(added() / (added() + breaches.length));
      const breach = breaches.pop()!;
      if (this.edgeName(breach.tetrahedron, breach.corner) !== breach.edge) continue;
      const made = new Set<number>();
      for (const sample of this.paired(breach, breach.radius)) {
        for (const t of delaunay.insert(this.record(sample), sample.point, breach.tetrahedron)) made.add(t);
      }
      this.inspectAll(made, (t) => made.has(t));
    }
    this.capped = breaches.length > 0;
  }
}
