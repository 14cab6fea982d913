/** Writes `kernel.ts` from `kernel.as`. Run by `deno task kernel`. */
import asc from "assemblyscript/asc";

export async function kernelModuleText(): Promise<string> {
  const source = await Deno.readTextFile(new URL("../geometry/queries/kernel.as", import.meta.url));
  const { binary, stderr } = await asc.compileString(source, {
    optimizeLevel: 3,
    enable: ["simd"],
    runtime: "stub",
    importMemory: true,
  });
  if (!binary) throw new Error(stderr.toString());
  return `// Generated from kernel.as by \`deno task kernel\`.\nexport const KERNEL: string =\n  "${binary.toBase64()}";\n`;
}

if (import.meta.main) {
  await Deno.writeTextFile(new URL("../geometry/queries/kernel.ts", import.meta.url), await kernelModuleText());
}
