/** A mesh through Draco at its slowest and best setting, with no container round it. */
// @ts-types="@types/draco3dgltf"
import draco from "draco3dgltf";
import type { Mesh } from "../../lib/geometry/mesh.ts";

// The package's types leave out part of its interface.
// deno-lint-ignore no-explicit-any
type Module = any;

let modules: Promise<[Module, Module]> | undefined;

function encode(module: Module, { positions, triangles }: Mesh, bits: number): Int8Array {
  const [encoder, builder, mesh, out] = ["Encoder", "MeshBuilder", "Mesh", "DracoInt8Array"].map((name) =>
    new module[name]()
  );
  builder.AddFacesToMesh(mesh, triangles.length / 3, triangles);
  builder.AddFloatAttribute(mesh, module.POSITION, positions.length / 3, 3, Float32Array.from(positions));
  encoder.SetSpeedOptions(0, 0);
  encoder.SetAttributeQuantization(module.POSITION, bits);
  const bytes = new Int8Array(encoder.EncodeMeshToDracoBuffer(mesh, out)).map((_, i) => out.GetValue(i));
  for (const object of [encoder, builder, mesh, out]) module.destroy(object);
  return bytes;
}

function decode(module: Module, bytes: Int8Array): Mesh {
  const [decoder, mesh, values, face] = ["Decoder", "Mesh", "DracoFloat32Array", "DracoInt32Array"].map((name) =>
    new module[name]()
  );
  if (!decoder.DecodeArrayToMesh(bytes, bytes.length, mesh).ok()) throw new Error("Draco could not read its own mesh");
  decoder.GetAttributeFloatForAllPoints(mesh, decoder.GetAttribute(mesh, 0), values);
  const positions = new Float64Array(values.size()).map((_, i) => values.GetValue(i));
  const triangles = new Uint32Array(3 * mesh.num_faces());
  for (let t = 0; t < mesh.num_faces(); t++) {
    decoder.GetFaceFromMesh(mesh, t, face);
    triangles.set([0, 1, 2].map((k) => face.GetValue(k)), 3 * t);
  }
  for (const object of [decoder, mesh, values, face]) module.destroy(object);
  return { positions, triangles };
}

/** The size with `bits` for each coordinate, and the mesh that comes back. */
export async function throughDraco(mesh: Mesh, bits: number): Promise<{ bytes: number; mesh: Mesh }> {
  const [encoding, decoding] =
    await (modules ??= Promise.all([draco.createEncoderModule(), draco.createDecoderModule()]));
  const bytes = encode(encoding, mesh, bits);
  return { bytes: bytes.length, mesh: decode(decoding, bytes) };
}
