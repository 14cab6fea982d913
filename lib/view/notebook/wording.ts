/** Messages are written for the command line. Here they are put in the words of a script or a notebook. */
import { dirname, isAbsolute, resolve } from "node:path";
import { labelOf } from "../../io/files.ts";

/** The flags of loading, each as a word of its own. */
const FLAGS = /(?<=^| )--(repair|label|above|below|spacing)(?: (N|X,Y,Z|X)\b)?(?=$|[ ,;])/g;

function optionOf(name: string, value: string | undefined = name === "repair" ? "true" : undefined): string {
  if (value === undefined) return name;
  return `{ ${name}: ${value.includes(",") ? `[${value.replaceAll(",", ", ")}]` : value} }`;
}

/** Flags become options, a missing file gets the folder in which it was sought, and a wrong one the call that reads it. */
export function inCodeWords(message: string): string {
  return message
    .replace(FLAGS, (_, name, value) => optionOf(name, value))
    .replace(/, or use --data for meshes of your own$/, ", or give files of your own")
    .replace(
      /^(.*?)(?:: cannot read)?: no such file(?=$|,)/,
      (whole, path) => isAbsolute(path) ? whole : `${whole} in ${labelOf(dirname(resolve(path)))}`,
    )
    .replace(/^(.*\.msd): this JSON is not glTF.*/i, "$1: it is a diagram, not a mesh; read it with loadDiagram")
    .replace(/^.*\.(obj|off|ply|stl|3mf|gltf|glb): not a \.msd file.*/i, "$&; read a mesh with loadMesh");
}
