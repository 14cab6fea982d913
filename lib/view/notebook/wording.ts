/** Messages are written for the command line. Here they are put in the words of a script or a notebook. */
import { dirname, isAbsolute, resolve } from "node:path";
import { labelOf } from "../../io/files.ts";

/** Flags become options, a missing file gets the folder in which it was sought, and a wrong one the call that reads it. */
export function inCodeWords(message: string): string {
  return message
    .replace(/(?<=; (?:pass )?)--repair\b/g, "{ repair: true }")
    .replace(/, or use --data for meshes of your own$/, ", or give files of your own")
    .replace(
      /^(.*?)(?:: cannot read)?: no such file(?=$|,)/,
      (whole, path) => isAbsolute(path) ? whole : `${whole} in ${labelOf(dirname(resolve(path)))}`,
    )
    .replace(/^(.*\.msd): this JSON is not glTF.*/i, "$1: it is a diagram, not a mesh; read it with loadDiagram")
    .replace(/^.*\.(obj|off|ply|stl|3mf|gltf|glb): not a \.msd file.*/i, "$&; read a mesh with loadMesh");
}
