/** Writes `ray_kernel.ts` from `ray_kernel.as`. Run by `deno task kernel`. */
import asc from "assemblyscript/asc";

export async function kernelModuleText(): Promise<string> {
  const source = await Deno.readTextFile(new URL("../geometry/queries/ray_kernel.as", import.meta.url));
  const { binary, stderr } = await asc.compileString(source, {
    optimizeLevel: 3,
    enable: ["simd"],
    runtime: "stub",
    importMemory: true,
  });
  if (!binary) throw new Error(stderr.toString());
  return `// Generated from ray_kernel.as by \`deno task kernel\`.\nexport const RAY_KERNEL: string =\n  "${binary.toBase64()}";\n`;
}

if (import.meta.main) {
  await Deno.writeTextFile(new URL("../geometry/queries/ray_kernel.ts", import.meta.url), await kernelModuleText());
}
