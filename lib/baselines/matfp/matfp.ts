/** MATFP (Wang et al. 2022): a medial mesh that keeps sharp edges, concave edges and seams, by a power diagram. */
import { checkNames, inRange } from "../../base/call_options.ts";
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { counted } from "../../base/words.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { shells } from "../../geometry/mesh.ts";
import type { SurfacePoints } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distance, pointAt } from "../../geometry/vector.ts";
import { medialMethod } from "../medial_method.ts";
import type { Method } from "../method.ts";
import type { Stages } from "../stages.ts";
import { connect, type Dual } from "./connect.ts";
import { angleBetween, DEGREE, Features } from "./features.ts";
import { contactAt, drawSeeds, innerBalls, sizingOf } from "./seeds.ts";
import { SharpEdges } from "./sharp_edges.ts";
import { dilatedRadius, distinctContacts, shrink, type Sphere, SphereSet, touchAll } from "./spheres.ts";
import { thin } from "./thin.ts";

export interface MatfpOptions {
  /** The distance between seeds, as a share of the local feature size. From 0.05 to 2; default 0.9. */
  spacing?: number;
}

// The authors' settings.
const SAME_SHEET = 20 * DEGREE, SEAM_ROUNDS = 2;
/** These bound the time on thin walls and on rough scans. */
const MOST_SEEDS = 4000, MOST_PINS = 10_000;

/** The seeds' inner Delaunay balls, made to touch the surface. A seed that keeps none gets its own shrunken sphere. */
async function seedSpheres(
  features: Features,
  seeds: SurfacePoints,
  sharpEdges: SharpEdges,
  found: SphereSet,
  checkpoint: Checkpoint,
): Promise<void> {
  const { solid } = features, isServed = new Uint8Array(seeds.triangles.length);
  const balls = await innerBalls(solid, seeds.positions, during(checkpoint, 0, 0.2));
  for (const [i, ball] of balls.entries()) {
    if (i % 256 === 0) await checkpoint(0.2 + 0.8 * i / balls.length);
    const contacts = distinctContacts(ball.seeds.map((seed) => contactAt(seeds, seed)));
    if (contacts.length < 2 || sharpEdges.brokenBy({ ...ball, contacts }).length > 0) continue;
    const sphere = contacts.length === 2 ? shrink(solid, contacts[0]) : touchAll(features, contacts);
    if (sphere) { for (const seed of ball.seeds) isServed[seed] = 1; }
    found.add(sphere);
  }
  isServed.forEach((served, seed) => served || found.add(shrink(solid, contactAt(seeds, seed))));
}

async function concaveSpheres(
  features: Features,
  found: SphereSet,
  stages: Stages,
  checkpoint: Checkpoint,
): Promise<void> {
  const fans = features.concave.map((h) => ({ h, places: features.placesAlong(h), normals: features.fanAt(h) }));
  const wanted = fans.reduce((sum, { places, normals }) => sum + places.length * normals.length, 0);
  if (wanted > MOST_PINS) {
    stages.warnings.push(
      `the concave edges ask for ${counted(wanted, "pin")}; about ${counted(MOST_PINS, "was", "were")} drawn`,
    );
  }
  const random = seededRandom(stages.seed);
  for (const [i, { h, places, normals }] of fans.entries()) {
    if (i % 16 === 0) await checkpoint(i / fans.length);
    for (const point of places) {
      for (const normal of normals.filter(() => random() * wanted < MOST_PINS)) {
        found.add(shrink(features.solid, { point, normal, triangle: h / 3 | 0, concaveEdge: h }));
      }
    }
  }
}

/** An edge whose spheres share fewer than two contacts runs from one sheet to another, past a seam. */
async function seamSpheres(
  features: Features,
  { spheres, edges }: Dual,
  found: SphereSet,
  checkpoint: Checkpoint,
): Promise<void> {
  for (const [i, edge] of [...edges.values()].entries()) {
    if (i % 512 === 0) await checkpoint(i / edges.size);
    const [ours, theirs] = edge.map((v) => spheres[v].contacts);
    const unshared = theirs.filter((contact) =>
      ours.every(({ normal }) => angleBetween(normal, contact.normal) > SAME_SHEET)
    );
    if (ours.length === 0 || unshared.length === 0 || theirs.length - unshared.length >= 2) continue;
    found.add(touchAll(features, [...ours, ...unshared]));
  }
}

/** For each shell, the sphere whose power cell holds a point of it. A part that lies in one cell has no edge. */
function spheresOfShells({ mesh }: Solid, spheres: readonly Sphere[]): number[] {
  return shells(mesh).map(({ triangles }) => {
    const p = pointAt(mesh.positions, mesh.triangles[3 * triangles[0]]);
    const powers = spheres.map((sphere) => distance(p, sphere.centre) ** 2 - dilatedRadius(sphere) ** 2);
    return powers.reduce((best, power, v) => power < powers[best] ? v : best, 0);
  });
}

/** Hidden spheres vanish, and radii are undilated. */
function medialMeshOf(solid: Solid, { spheres, edges, faces }: Dual): MedialMesh {
  const ends = [...edges.values()].flat(), kept = [...new Set([...ends, ...spheresOfShells(solid, spheres)])];
  const index = new Map(kept.map((v, i) => [v, i]));
  return {
    positions: Float64Array.from(kept.flatMap((v) => spheres[v].centre)),
    radii: Float64Array.from(kept, (v) => spheres[v].radius),
    edges: Uint32Array.from(ends, (v) => index.get(v)!),
    faces: Uint32Array.from(faces.flatMap(({ corners }) => corners), (v) => index.get(v)!),
  };
}

export async function featureAxis(solid: Solid, spacing: number, stages: Stages): Promise<MedialMesh> {
  const random = seededRandom(stages.seed), found = new SphereSet();
  const sizing = await stages.run("sizing", (checkpoint) => sizingOf(solid, spacing, random, checkpoint));
  const features = new Features(solid), sharpEdges = new SharpEdges(features, sizing);
  const { seeds, wanted } = drawSeeds(solid, sizing, MOST_SEEDS, random);
  if (wanted > MOST_SEEDS) {
    stages.warnings.push(
      `the feature size asks for ${counted(wanted, "seed")}; ${counted(MOST_SEEDS, "was", "were")} drawn`,
    );
  }
  await stages.run("spheres", (checkpoint) => seedSpheres(features, seeds, sharpEdges, found, checkpoint));
  await stages.run("concave", (checkpoint) => concaveSpheres(features, found, stages, checkpoint));
  if (found.spheres.length === 0) throw new ShapeError("the solid is too thin everywhere to hold a medial sphere");
  const connectAll = (): Promise<Dual> =>
    stages.run("connect", (checkpoint) => connect(solid, sharpEdges.protect(found.spheres), checkpoint));
  let dual = await connectAll();
  for (let round = 0; round < SEAM_ROUNDS; round++) {
    await stages.run("seams", (checkpoint) => seamSpheres(features, dual, found, checkpoint));
    dual = await connectAll();
  }
  return await stages.run("thin", () => medialMeshOf(solid, thin(dual)));
}

export function matfpMethod(options: MatfpOptions = {}): Method {
  checkNames(options, ["spacing"]);
  const spacing = inRange("spacing", options.spacing ?? 0.9, 0.05, 2, "number");
  return medialMethod("matfp", (solid, stages) => featureAxis(solid, spacing, stages));
}
