/** VMAS (Huang et al. 2024): medial spheres are fitted to clusters of the surface, and the worst are split. */
import type { Checkpoint } from "../../base/progress.ts";
import { type Random, seededRandom } from "../../base/random.ts";
import { Complex, distinct } from "../../geometry/complex.ts";
import { type MedialMesh, type Simplex, simplexOf } from "../../geometry/medial_mesh.ts";
import { nextHalfedge } from "../../geometry/mesh.ts";
import { spread } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { withCliques } from "../cliques.ts";
import { sizedMethod } from "../sized_method.ts";
import { type Sample, samplesOf, withShortEdges } from "./samples.ts";
import { cost, fitted, ontoAxis, POINT_WEIGHT, shrinkingBall, type Sphere } from "./spheres.ts";

// The authors' settings.
const LEAST_SAMPLES = 4, LEAST_CHANGE = 1e-5, ROUNDS_PER_SPLIT = 10, SPLIT_SHARE = 0.2, MOST_SPLITS = 10;
/** The error need not converge, since the move onto the axis can raise it. It ends this long after the count last rose. */
const PATIENCE = 100;
/** The first sphere is the largest shrinking ball of so many samples. The choice hardly matters after the first fit. */
const FIRST_BALLS = 100;

interface Surface {
  solid: Solid;
  /** On the samples. */
  triangles: Uint32Array;
  samples: Sample[];
  /** If given, a sphere is split at a random sample. VMAS has no chance in it, and a budget's retries need some. */
  random?: Random;
}

/** Spheres, and the sphere that each sample belongs to. */
interface Clustering {
  spheres: Sphere[];
  owners: Uint32Array;
}

/** Gives each sample to the sphere of least cost. Its last owner is tried first, which rules out the distant ones. */
function assign(samples: readonly Sample[], spheres: readonly Sphere[], last: Uint32Array): Uint32Array {
  const flat = Float64Array.from(spheres.flatMap((sphere) => [...sphere]));
  return last.map((guess, i) => {
    const sample = samples[i], [x, y, z] = sample.point;
    let owner = Math.min(guess, spheres.length - 1), least = cost(sample, spheres[owner]);
    const margin = Math.sqrt(least / (POINT_WEIGHT * sample.area));
    for (let s = 0; s < spheres.length; s++) {
      const dx = x - flat[4 * s], dy = y - flat[4 * s + 1], dz = z - flat[4 * s + 2], reach = flat[4 * s + 3] + margin;
      if (dx * dx + dy * dy + dz * dz > reach * reach) continue;
      const own = cost(sample, spheres[s]);
      if (own >= least) continue;
      owner = s;
      least = own;
    }
    return owner;
  });
}

function clustersOf(samples: readonly Sample[], { spheres, owners }: Clustering): Sample[][] {
  const clusters = spheres.map((): Sample[] => []);
  owners.forEach((owner, i) => clusters[owner].push(samples[i]));
  return clusters;
}

/** Assigns the samples anew, and deletes the spheres that get too few. */
function reassigned(samples: readonly Sample[], { spheres, owners }: Clustering): Clustering {
  const next = { spheres, owners: assign(samples, spheres, owners) }, clusters = clustersOf(samples, next);
  const kept = spheres.filter((_, s) => clusters[s].length >= LEAST_SAMPLES);
  return kept.length === spheres.length ? next : { spheres: kept, owners: assign(samples, kept, next.owners) };
}

/** The pairs of spheres whose clusters touch. */
function touching({ triangles }: Surface, { owners }: Clustering): Simplex[] {
  const pairs: Simplex[] = [];
  triangles.forEach((v, h) => {
    const a = owners[v], b = owners[triangles[nextHalfedge(h)]];
    if (a < b) pairs.push(simplexOf(a, b));
  });
  return distinct(pairs);
}

/** At most `count` of the worst spheres, of which no two are neighbours. */
function worstApart(errors: readonly number[], edges: readonly Simplex[], count: number): number[] {
  const graph = new Complex(edges), chosen: number[] = [];
  for (const s of [...errors.keys()].sort((a, b) => errors[b] - errors[a])) {
    if (chosen.length < count && !chosen.some((other) => graph.has(simplexOf(s, other)))) chosen.push(s);
  }
  return chosen;
}

/** A sphere's error: ΣD / Σa over its cluster. */
function errorOf(sphere: Sphere, cluster: readonly Sample[]): number {
  return cluster.reduce((sum, sample) => sum + cost(sample, sphere), 0) /
    (cluster.reduce((sum, { area }) => sum + area, 0) || 1);
}

/** The ball of the cluster's worst sample. None serves twice: a ball that was deleted would be added for ever. */
function splitOff({ solid, random }: Surface, sphere: Sphere, cluster: readonly Sample[], used: Set<Sample>): Sphere[] {
  const fresh = cluster.filter((sample) => !used.has(sample));
  if (fresh.length === 0) return [];
  const worst = random
    ? fresh[Math.floor(random() * fresh.length)]
    : fresh.reduce((a, b) => cost(b, sphere) > cost(a, sphere) ? b : a);
  used.add(worst);
  return [shrinkingBall(solid, worst.point, worst.normal)];
}

/** Fits and splits until the error converges at the wanted count. If it never does, the best round at that count serves. */
async function cluster(surface: Surface, first: Sphere, wanted: number, checkpoint: Checkpoint): Promise<Clustering> {
  const { solid, samples } = surface, used = new Set<Sample>();
  let state: Clustering = { spheres: [first], owners: new Uint32Array(samples.length) };
  let best = { ...state, error: Infinity }, lastError = Infinity;
  for (let round = 0, grewAt = 0; round < grewAt + PATIENCE; round++) {
    await checkpoint(best.spheres.length / wanted);
    state = reassigned(samples, state);
    const clusters = clustersOf(samples, state), count = clusters.length;
    const spheres = state.spheres.map((sphere, s) => ontoAxis(solid, fitted(sphere, clusters[s])));
    const errors = spheres.map((sphere, s) => errorOf(sphere, clusters[s])), error = errors.reduce((a, b) => a + b);
    const hasConverged = Math.abs(error - lastError) < LEAST_CHANGE;
    state = { ...state, spheres };
    lastError = error;
    if (hasConverged && count === wanted) return state;
    if (count > best.spheres.length) grewAt = round;
    if (grewAt === round || (count === best.spheres.length && error < best.error)) best = { ...state, error };
    if (count === wanted || !(hasConverged || round % ROUNDS_PER_SPLIT === 0)) continue;
    const splits = Math.min(Math.ceil(SPLIT_SHARE * count), MOST_SPLITS, wanted - count);
    const added = worstApart(errors, touching(surface, state), splits)
      .flatMap((s) => splitOff(surface, spheres[s], clusters[s], used));
    state = { ...state, spheres: [...spheres, ...added] };
  }
  return best;
}

/** Spheres share an edge where their clusters touch, and each 3-clique is a face. */
function skeletonOf(surface: Surface, clustering: Clustering): MedialMesh {
  const { spheres } = clustering, complex = withCliques(touching(surface, clustering));
  const positions = Float64Array.from(spheres.flatMap(([x, y, z]) => [x, y, z]));
  return complex.toMesh({ positions, radii: Float64Array.from(spheres, (sphere) => sphere[3]) }, [...spheres.keys()]);
}

function firstSphere({ solid, samples }: Surface): Sphere {
  const balls = spread(samples, FIRST_BALLS).map(({ point, normal }) => shrinkingBall(solid, point, normal));
  return balls.reduce((a, b) => b[3] > a[3] ? b : a);
}

export const vmasMethod: ReturnType<typeof sizedMethod> = sizedMethod({
  name: "vmas",
  // The most that its authors compare at.
  usual: 120,
  most: 1000,
  prepare: (solid, stages, isRetry) =>
    stages.run("samples", () => {
      const mesh = withShortEdges(solid.mesh), random = isRetry ? seededRandom(stages.seed) : undefined;
      const surface = { solid, triangles: mesh.triangles, samples: samplesOf(mesh), random };
      const first = firstSphere(surface);
      return (vertices, stages) =>
        stages.run("cluster", async (checkpoint) =>
          skeletonOf(surface, await cluster(surface, first, vertices, checkpoint)));
    }),
});
