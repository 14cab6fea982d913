/** Shapes in several poses. */
import { join } from "node:path";
import { bendLimb } from "./bend_limb.ts";
import { type Knot, tubes } from "../../lib/examples/tubes.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";
import { readBytes } from "../../lib/io/files.ts";
import { parseMesh } from "../../lib/io/parse_mesh.ts";
import { defaultPlaces, PROJECT } from "../../lib/lab/places.ts";
import { type ManifestEntry, obtainMesh } from "../../lib/lab/shapes/download.ts";
import { type LoadedMesh, toSolid } from "../../lib/repair/solidify.ts";
import { fetchFromArchives } from "./archives.ts";

/** A solid, and the mesh that it was made of. Repair renumbers vertices, so only those `given` match across poses. */
export interface Pose extends LoadedMesh {
  given: Mesh;
}

export interface Family {
  rest: Pose;
  poses: Pose[];
}

async function loadPose(path: string, name: string): Promise<Pose> {
  const given = await parseMesh(await readBytes(path), path);
  // A bent limb may sink into the body.
  return { ...await toSolid(given, name, { repair: true }), given };
}

/** Those of `data/poses.json`, from `MSD_DATA` or downloaded once. A name is FAMILY-NUMBER, and the first of a family is at rest. */
export async function poseFamilies(): Promise<Family[]> {
  const places = defaultPlaces(), manifest = await readBytes(join(PROJECT, "data", "poses.json"));
  const entries: ManifestEntry[] = JSON.parse(new TextDecoder().decode(manifest)), meshes: Pose[] = [];
  if (!places.meshes) await fetchFromArchives(entries, places);
  for (const entry of entries) meshes.push(await loadPose(await obtainMesh(entry, places), entry.name));
  return [...Map.groupBy(meshes, ({ name }) => name.split("-")[0]).values()].map(([rest, ...poses]) => ({
    rest,
    poses,
  }));
}

/** A symmetric fork, and the same with its stem bent. */
export async function madeFamily(): Promise<Family> {
  const fork: Knot = [0, 0, 0, 0.4], ends: Knot[] = [[0, 2.2, 0, 0.3], [-1.1, -1, 0.3, 0.3], [1.1, -1, 0.3, 0.3]];
  const rest = await tubes("fork", ends.map((end) => [fork, end]), 0.16);
  const heights = rest.positions.filter((_, i) => i % 3 === 1), tip = heights.indexOf(Math.max(...heights));
  const bent = bendLimb(rest, { tip, along: [0, 1, 0], length: 1.8 }, [1, 0, 0], 50);
  return { rest: { ...rest, given: rest }, poses: [{ ...rest, ...bent, given: bent }] };
}
