/** Non-rigid iterated closest points: an elastic body is drawn to the target ever harder. Shapes are of unit size. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { graphOf } from "../../geometry/graph.ts";
import {
  areaNormals,
  type Mesh,
  nextHalfedge,
  previousHalfedge,
  surfaceArea,
  triangleAreas,
  triangleAt,
  triangleCorners,
} from "../../geometry/mesh.ts";
import { buildPointBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { sampleSurface, type SurfacePoints } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, cross, dot, norm, pointAt, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { ElasticBody, type Material } from "./elastic.ts";
import type { Lattice } from "./lattice.ts";
import { atNode, placesOf, Springs, type Stencil } from "./springs.ts";

/** A vertex of the source, and where it must go. */
interface Pin {
  vertex: number;
  goal: Vec3;
}

/** The points of the source that are paired with their closest on the target. */
interface Probes {
  stencils: Stencil[];
  areas: Float64Array;
  /** Their normals, of any length, for these positions of the body's nodes. */
  normals(positions: Float64Array): Float64Array;
}

interface Schedule {
  steps: number;
  /** The springs' stiffness for a unit of area, first and last. */
  stiffness: [number, number];
  /** The distance at which a spring has half that stiffness, first and last. */
  reach: [number, number];
  /** The samples on each surface. */
  samples: number;
}

const COARSE: Schedule = { steps: 30, stiffness: [5, 300], reach: [0.2, 0.05], samples: 2000 };
const FINE: Schedule = { steps: 14, stiffness: [1e3, 1e5], reach: [0.05, 0.02], samples: 4000 };
/** A spring's stiffness along the target, as a share of that across it: points may slide. */
const SLIDING = 0.1;
/** A landmark pulls as hard as this much area. */
const PIN_AREA = 0.05;
/** The surface grows or shrinks freely by up to this factor in length. */
const GROWTH = 4;

const between = ([first, last]: [number, number], t: number): number => first * (last / first) ** t;

/** Pulls each probe to its closest point of the target, and each sample's closest probe to it, if they face alike. */
function attract(
  springs: Springs,
  probes: Probes,
  positions: Float64Array,
  target: Solid & { normals: Float64Array; samples: SurfacePoints; sampleArea: number },
  stiffness: number,
  reach: number,
): void {
  const places = placesOf(probes.stencils, positions), normals = probes.normals(positions), found = new Float64Array(4);
  const pull = (probe: number, goal: Vec3, normal: Vec3, gap: number, area: number): void => {
    const facing = Math.max(0, dot(normal, unit(pointAt(normals, probe))));
    const across = stiffness * area * facing / (1 + (gap / reach) ** 2);
    springs.pull(probe, goal, SLIDING * across, normal, across);
  };
  probes.areas.forEach((area, i) => {
    const gap = distanceToSurface(target.bvh, places[3 * i], places[3 * i + 1], places[3 * i + 2], found);
    const goal = pointAt(found, 0), face = pointAt(target.normals, found[3]), away = sub(pointAt(places, i), goal);
    // The gradient of the distance: on an edge it does not depend on which of the two triangles was found.
    pull(i, goal, unit(gap < 1e-9 ? face : scale(away, Math.sign(dot(away, face)))), gap, area);
  });
  const bvh = buildPointBvh(places), { samples, sampleArea } = target, spacing = Math.sqrt(sampleArea);
  samples.triangles.forEach((_, j) => {
    const p = pointAt(samples.positions, j), gap = distanceToSurface(bvh, p[0], p[1], p[2], found);
    const normal = pointAt(samples.normals, j), away = sub(pointAt(found, 0), p);
    // An offset along the target of less than the samples' spacing is noise, so the goal is shifted by that much.
    const aside = addScaled(away, normal, -dot(away, normal)), ignored = Math.min(1, spacing / (norm(aside) || 1));
    pull(found[3], addScaled(p, aside, ignored), normal, gap, sampleArea);
  });
}

async function register(
  body: ElasticBody,
  probes: Probes,
  pins: readonly { stencil: Stencil; goal: Vec3 }[],
  solid: Solid,
  schedule: Schedule,
  checkpoint: Checkpoint,
): Promise<void> {
  const springs = new Springs([...probes.stencils, ...pins.map(({ stencil }) => stencil)]);
  const target = {
    ...solid,
    normals: areaNormals(solid.mesh),
    samples: sampleSurface(solid.mesh, schedule.samples, seededRandom(2)),
    sampleArea: surfaceArea(solid.mesh) / schedule.samples,
  };
  for (let step = 0; step < schedule.steps; step++) {
    const t = step / (schedule.steps - 1), stiffness = between(schedule.stiffness, t);
    springs.release();
    attract(springs, probes, body.positions, target, stiffness, between(schedule.reach, t));
    pins.forEach(({ goal }, k) => springs.pull(probes.areas.length + k, goal, stiffness * PIN_AREA));
    body.relax(springs);
    await checkpoint(t);
  }
}

/** Samples of a surface as probes. `hold` gives a sample's stencil, and `vertices` has those of the mesh's vertices. */
function sampleProbes(
  mesh: Mesh,
  { positions, triangles }: SurfacePoints,
  vertices: readonly Stencil[],
  hold: (p: Vec3, triangle: number) => Stencil,
): Probes {
  const corners = Array.from(triangles).flatMap((t) => triangleAt(mesh.triangles, t).map((v) => vertices[v]));
  const apart = Uint32Array.from(corners.keys());
  return {
    stencils: Array.from(triangles, (t, i) => hold(pointAt(positions, i), t)),
    areas: new Float64Array(triangles.length).fill(surfaceArea(mesh) / triangles.length),
    normals: (nodes) => areaNormals({ positions: placesOf(corners, nodes), triangles: apart }),
  };
}

/** The probes are every vertex, and samples for the sake of large triangles. Each kind stands for half the area. */
function surfaceProbes(mesh: Mesh): Probes {
  const { triangles } = mesh, count = mesh.positions.length / 3, faces = triangleAreas(mesh), foot = newFoot();
  const vertices = Array.from({ length: count }, (_, v) => atNode(v));
  const samples = sampleProbes(mesh, sampleSurface(mesh, FINE.samples, seededRandom(3)), vertices, (p, t) => {
    closestOnSimplex(Float64Array.from(triangleCorners(mesh, t).flat()), ...p, foot);
    return { nodes: triangleAt(triangles, t), weights: [1 - foot[3] - foot[4], foot[3], foot[4]] };
  });
  const areas = new Float64Array(count + FINE.samples);
  triangles.forEach((v, h) => areas[v] += faces[h / 3 | 0] / 3);
  areas.set(samples.areas, count);
  return {
    stencils: [...vertices, ...samples.stencils],
    areas: areas.map((area) => area / 2),
    normals(positions): Float64Array {
      const sums = new Float64Array(3 * areas.length), normals = areaNormals({ positions, triangles });
      for (let h = 0; h < triangles.length; h++) {
        for (let k = 0; k < 3; k++) sums[3 * triangles[h] + k] += normals[h - h % 3 + k];
      }
      sums.set(samples.normals(positions), 3 * count);
      return sums;
    },
  };
}

/** The surface as an elastic body, with a cell round each vertex and cotangent weights. Cells may scale. */
function membrane({ mesh: { positions, triangles }, twins }: Solid): Material {
  const cotangent = (h: number): number => {
    const apex = pointAt(positions, triangles[previousHalfedge(h)]);
    const [a, b] = [h, nextHalfedge(h)].map((g) => sub(pointAt(positions, triangles[g]), apex));
    return dot(a, b) / (norm(cross(a, b)) || Infinity);
  };
  const halves = [...twins.keys()].filter((h) => h < twins[h]);
  const edges = Uint32Array.from(halves.flatMap((h) => [triangles[h], triangles[nextHalfedge(h)]]));
  const weightOf = (h: number): number => Math.min(10, Math.max(0.02, (cotangent(h) + cotangent(twins[h])) / 4));
  const cells = graphOf(positions.length / 3, edges);
  return { edges, weights: Float64Array.from(halves, weightOf), cells, growth: GROWTH };
}

/**
 * The source's vertices on the target. It first moves the lattice, and then each vertex. Strain is measured from the
 * source, so `start`, the lattice's nodes, is only a first guess.
 */
export async function registerSurface(
  source: Solid,
  lattice: Lattice,
  start: Float64Array,
  target: Solid,
  pins: readonly Pin[],
  checkpoint: Checkpoint,
): Promise<Float64Array> {
  const volume = new ElasticBody(lattice.material, lattice.positions, start);
  const held = pins.map(({ vertex, goal }) => ({ stencil: lattice.vertices[vertex], goal }));
  const samples = sampleSurface(source.mesh, COARSE.samples, seededRandom(3));
  const probes = sampleProbes(source.mesh, samples, lattice.vertices, (p, t) => lattice.locate(p, t)!);
  await register(volume, probes, held, target, COARSE, (t) => checkpoint(t / 2));
  const coarse = placesOf(lattice.vertices, volume.positions);
  const surface = new ElasticBody(membrane(source), source.mesh.positions, coarse);
  const pinned = pins.map(({ vertex, goal }) => ({ stencil: atNode(vertex), goal }));
  await register(surface, surfaceProbes(source.mesh), pinned, target, FINE, (t) => checkpoint((1 + t) / 2));
  return surface.positions;
}
