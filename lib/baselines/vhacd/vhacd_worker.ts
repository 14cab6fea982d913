import { ConvexMeshDecomposition, type Options } from "vhacd-js/lib/vhacd.js";
import { serveAside } from "../../base/pool.ts";
import type { Mesh } from "../../geometry/mesh.ts";

serveAside(
  async ({ mesh: { positions, triangles }, options }: { mesh: Mesh; options: Options }): Promise<Mesh[]> => {
    const decomposer = await ConvexMeshDecomposition.create();
    const hulls = decomposer.computeConvexHulls({ positions, indices: triangles }, options);
    return hulls.map((hull) => ({ positions: hull.positions.slice(), triangles: hull.indices.slice() }));
  },
);
