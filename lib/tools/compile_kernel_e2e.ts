import assert from "node:assert/strict";
import { kernelModuleText } from "./compile_kernel.ts";

Deno.test("the committed ray kernel is what its source compiles to", async () => {
  assert.equal(
    await Deno.readTextFile(new URL("../geometry/queries/kernel.ts", import.meta.url)),
    await kernelModuleText(),
  );
});
