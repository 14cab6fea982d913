import assert from "node:assert/strict";
import { kernelModuleText, KERNELS } from "./compile_kernel.ts";

Deno.test("the committed kernels are what their sources compile to", async () => {
  for (const kernel of KERNELS) {
    assert.equal(await Deno.readTextFile(new URL(`${kernel}.ts`)), await kernelModuleText(kernel));
  }
});
