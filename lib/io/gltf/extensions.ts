import { Logger, WebIO } from "@gltf-transform/core";

export const DRACO = "KHR_draco_mesh_compression";
export const MESHOPT = "EXT_meshopt_compression";
export const INSTANCING = "EXT_mesh_gpu_instancing";

/** A reader for files with these extensions. Their decoders are large, and load only when a file needs them. */
export async function readerFor(extensions: string[]): Promise<WebIO> {
  const reader = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  if (extensions.length === 0) return reader;
  const { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } = await import(
    "@gltf-transform/extensions"
  );
  reader.registerExtensions([EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression]);
  if (extensions.includes(DRACO)) {
    // @ts-types="@types/draco3dgltf"
    const { default: draco } = await import("draco3dgltf");
    reader.registerDependencies({ "draco3d.decoder": await draco.createDecoderModule() });
  }
  if (extensions.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import("meshoptimizer/decoder");
    await MeshoptDecoder.ready;
    reader.registerDependencies({ "meshopt.decoder": MeshoptDecoder });
  }
  return reader;
}
