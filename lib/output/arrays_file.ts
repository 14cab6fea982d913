import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";

/** `owners` has the element of each vertex of the mesh. The file has them in the input's order, with −1 for a dropped one. */
export async function arraysFile(
  mesh: LoadedMesh,
  skeleton: MedialMesh,
  owners: Uint32Array,
): Promise<{ "skeleton.npz": Uint8Array }> {
  const { skeletonNpz } = await import("../io/numpy.ts");
  const elements = mesh.sourceVertices.map((v) => v < 0 ? -1 : owners[v]);
  return { "skeleton.npz": skeletonNpz(skeleton, elements) };
}
