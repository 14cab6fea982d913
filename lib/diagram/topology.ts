/** Checks of a build's topology against its input's. Each gives a warning, or none. */
import { homology } from "../geometry/homology.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { type Mesh, shells } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";

/** Counts shells, so a cavity's wall is a component here. */
export function topologyOf(mesh: Mesh): { components: number; genus: number } {
  const pieces = shells(mesh);
  return { components: pieces.length, genus: pieces.reduce((sum, shell) => sum + shell.genus, 0) };
}

export function skeletonWarnings(solid: Solid, skeleton: MedialMesh): string[] {
  const { betti } = homology(skeleton);
  if (betti.every((b, k) => b === solid.betti[k])) return [];
  return [
    `the skeleton does not keep the topology: its pieces, loops and closed sheets number ${betti.join(", ")}, ` +
    `the shape's parts, handles and cavities ${solid.betti.join(", ")}`,
  ];
}

export function reconstructionWarnings(shape: Mesh, reconstruction: Mesh): string[] {
  const input = topologyOf(shape), result = topologyOf(reconstruction);
  if (input.components === result.components && input.genus === result.genus) return [];
  return [
    `the reconstruction's shells and genus are ${result.components} and ${result.genus}, ` +
    `the input's ${input.components} and ${input.genus}`,
  ];
}
