import { type LoadedMesh, toSolid } from "../repair/solidify.ts";

/** A real mesh to try things on: the Stanford bunny (Stanford 3D Scanning Repository), from the npm package `bunny`. */
export async function exampleMesh(): Promise<LoadedMesh> {
  const { positions, cells }: { positions: number[][]; cells: number[][] } = (await import("bunny")).default;
  return await toSolid(
    { positions: Float64Array.from(positions.flat()), triangles: Uint32Array.from(cells.flat()) },
    "bunny",
  );
}
