/** The raw medial axis transform: the inner Voronoi vertices of surface samples, each with its Voronoi ball. */
import { ShapeError } from "../../base/errors.ts";
import { seededRandom } from "../../base/random.ts";
import { delaunay } from "../../geometry/delaunay.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { buildPointBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";
import { innerVoronoi } from "../../medial/inner_voronoi.ts";
import { medialMethod } from "../medial_method.ts";
import type { MedialMethod } from "../method.ts";
import type { Stages } from "../stages.ts";

/** The paper's c of about 130,000, at four numbers a ball. */
const BALLS = 32_500;
const TOLERANCE = 0.15, ROUNDS = 3;
const FIRST_SAMPLES = 10_000, MOST_SAMPLES = 100_000;

export function rawMedialAxis(solid: Solid, stages: Stages): Promise<MedialMesh> {
  return stages.run("medial", async (checkpoint) => {
    for (let round = 1, count = FIRST_SAMPLES;; round++) {
      const samples = evenSamples(solid.mesh, count, seededRandom(stages.seed));
      const axis = innerVoronoi(solid, await delaunay(samples.positions, checkpoint), samples.normals);
      const found = axis.radii.length;
      const missed = Math.abs(found / BALLS - 1) > TOLERANCE;
      if (missed && round < ROUNDS && count < MOST_SAMPLES) {
        count = Math.min(Math.round(count * BALLS / found), MOST_SAMPLES);
        continue;
      }
      if (found === 0) throw new ShapeError("the solid is too thin everywhere to hold a Voronoi vertex");
      if (missed) stages.warnings.push(`the raw medial axis has ${found} vertices, not about ${BALLS}`);
      const sites = buildPointBvh(samples.positions);
      return { ...axis, radii: axis.radii.map((_, v) => distanceToSurface(sites, ...pointAt(axis.positions, v))) };
    }
  });
}

export const mat: MedialMethod = medialMethod("mat", rawMedialAxis);
