/** How far the primitives of a skeleton's vertices grow. */
import { max, mean } from "simple-statistics";
import { type BuildOptions, type Diagram, fitPrimitives, type MedialMesh, type Mesh } from "msd";
import { trial } from "msd/lab";

interface SphereRadii {
  /** Each sphere's longest radius in medial radii, averaged over the spheres. */
  longest: number;
  /** The percent of all radii that are longer than `LONG` medial radii. */
  long: number;
}

/** In a straight tube, a radius this long runs within 20° of the axis. The paper's 25 growth steps allow 3.5. */
const LONG = 3;
const PAPER_DIRECTIONS = 1588;

/** A sphere fitted about each vertex of a skeleton, at the paper's resolution, and not refined. */
export function fitSpheres(mesh: Mesh, skeleton: MedialMesh, fit: BuildOptions["fit"]): Promise<Diagram> {
  const vertices = { ...skeleton, edges: new Uint32Array(), faces: new Uint32Array() };
  return fitPrimitives(mesh, vertices, {
    refine: false,
    containment: false,
    threads: 1,
    fit: { ...fit, directions: PAPER_DIRECTIONS },
  });
}

export function radiiOf({ skeleton, primitives }: Diagram): SphereRadii {
  const spheres = primitives.map(({ element: [v], positions }) => {
    const [x, y, z] = skeleton.positions.subarray(3 * v);
    const radiusAt = (i: number): number => Math.hypot(positions[i] - x, positions[i + 1] - y, positions[i + 2] - z);
    return Array.from({ length: positions.length / 3 }, (_, i) => radiusAt(3 * i) / skeleton.radii[v]);
  });
  return {
    longest: mean(spheres.map((radii) => max(radii))),
    long: 100 * mean(spheres.flat().map((radius) => Number(radius > LONG))),
  };
}

export const sphereRadii: (...given: Parameters<typeof fitSpheres>) => Promise<SphereRadii> = trial(
  import.meta.url,
  "radii",
  async (...given: Parameters<typeof fitSpheres>) => radiiOf(await fitSpheres(...given)),
);
