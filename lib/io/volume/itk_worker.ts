/** Runs one of ITK's readers on files in memory. Its heap, which never shrinks, goes with the worker. */
import { fileURLToPath } from "node:url";
import { type Image, InterfaceTypes, runPipelineNode } from "itk-wasm";
import { serveAside } from "../../base/pool.ts";
import { silenceThread } from "../files.ts";

export interface ItkJob {
  format: "nrrd" | "meta";
  /** The header's file comes first. */
  files: { path: string; data: Uint8Array }[];
}

// The readers print their complaints, and the caller has its own.
silenceThread();

serveAside(async ({ format, files }: ItkJob): Promise<Image | undefined> => {
  // Where no lock file lists the package, its folder is known only once it has been loaded.
  await import("@itk-wasm/image-io");
  const pipeline = new URL(`pipelines/${format}-read-image`, import.meta.resolve("@itk-wasm/image-io"));
  const inputs = files.map((data) => ({ type: InterfaceTypes.BinaryFile, data }));
  const wanted = [{ type: InterfaceTypes.JsonCompatible }, { type: InterfaceTypes.Image }];
  const run = runPipelineNode(fileURLToPath(pipeline), [files[0].path, "0", "1", "--memory-io"], wanted, inputs);
  return await run.then(({ outputs }) => outputs[1]?.data as Image, () => undefined);
});
