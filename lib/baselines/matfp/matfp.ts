/** MATFP (Wang et al. 2022): a medial mesh that keeps sharp edges, concave edges and seams, by a power diagram. */
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { counted } from "../../base/words.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { shells } from "../../geometry/mesh.ts";
import type { SurfacePoints } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distance, lerp, pointAt } from "../../geometry/vector.ts";
import { medialMethod } from "../medial_method.ts";
import type { MedialMethod } from "../method.ts";
import type { Stages } from "../stages.ts";
import { connect, type Dual } from "./connect.ts";
import { angleBetween, DEGREE, Features, UNIT } from "./features.ts";
import { contactAt, drawSeeds, innerBalls, sizingOf } from "./seeds.ts";
import { SharpEdges } from "./sharp_edges.ts";
import { type Contact, dilatedRadius, distinctContacts, shrink, type Sphere, SphereSet, touchAll } from "./spheres.ts";
import { thin } from "./thin.ts";

// The authors' settings.
const PIN_SPACING = 0.03 * UNIT, SAME_SHEET = 20 * DEGREE, SEAM_ROUNDS = 2;
/** These bound the time on thin walls and on rough scans. */
const MOST_SEEDS = 4000, MOST_PINS = 3000;

function overBudget(asker: string, wanted: number, most: number, thing: string): string {
  return `the ${asker} for ${counted(wanted, thing)}; the budget is ${counted(most, thing)}`;
}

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
    if (!sphere) continue;
    for (const seed of ball.seeds) isServed[seed] = 1;
    found.add(sphere);
  }
  for (const seed of isServed.keys()) if (!isServed[seed]) found.add(shrink(solid, contactAt(seeds, seed)));
}

/** Spheres pinned to the concave edges, a fan at each place. Over the budget, the places lie farther apart. */
async function concaveSpheres(
  features: Features,
  found: SphereSet,
  stages: Stages,
  checkpoint: Checkpoint,
): Promise<void> {
  const fans = features.concave.map((h) => features.fanAt(h));
  const lengths = features.concave.map((h) => distance(...features.segment(h)));
  const wanted = Math.round(fans.reduce((sum, fan, i) => sum + fan.length * lengths[i] / PIN_SPACING, 0));
  if (wanted > MOST_PINS) stages.warnings.push(overBudget("concave edges ask", wanted, MOST_PINS, "pin"));
  const spacing = PIN_SPACING * Math.max(wanted / MOST_PINS, 1);
  let along = spacing / 2;
  for (const [i, h] of features.concave.entries()) {
    if (i % 16 === 0) await checkpoint(i / fans.length);
    for (; along < lengths[i]; along += spacing) {
      const point = lerp(...features.segment(h), along / lengths[i]);
      for (const normal of fans[i]) {
        found.add(shrink(features.solid, { point, normal, triangle: h / 3 | 0, concaveEdge: h }));
      }
    }
    along -= lengths[i];
  }
}

/** Contacts lie on one patch if their normals are alike, or if they are on a concave edge, round which normals turn. */
function isSamePatch(features: Features, a: Contact, b: Contact): boolean {
  if (angleBetween(a.normal, b.normal) <= SAME_SHEET) return true;
  if (a.concaveEdge === undefined || b.concaveEdge === undefined) return false;
  return features.ends(a.concaveEdge).some((v) => features.ends(b.concaveEdge!).includes(v));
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
    const unshared = theirs.filter((contact) => !ours.some((own) => isSamePatch(features, own, contact)));
    if (ours.length === 0 || unshared.length === 0 || theirs.length - unshared.length >= 2) continue;
    const sphere = touchAll(features, [...ours, ...unshared]);
    if (sphere && sphere.contacts.length > 2) found.add(sphere);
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

export async function featureAxis(solid: Solid, stages: Stages): Promise<MedialMesh> {
  const random = seededRandom(stages.seed), found = new SphereSet();
  const sizing = await stages.run("sizing", (checkpoint) => sizingOf(solid, random, checkpoint));
  const features = new Features(solid), sharpEdges = new SharpEdges(features, sizing);
  const { seeds, wanted } = drawSeeds(solid, sizing, MOST_SEEDS, random);
  if (wanted > MOST_SEEDS) stages.warnings.push(overBudget("feature size asks", wanted, MOST_SEEDS, "seed"));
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

export const matfp: MedialMethod = medialMethod("matfp", featureAxis);
