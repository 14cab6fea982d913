/** What has been released keeps working. `test_released.json` lists it: add to that file, and never take from it. */
import { helpFor } from "./test_commands.ts";
import { join } from "node:path";
import released from "./test_released.json" with { type: "json" };
import { assertHas, MSD, ROOT, succeed } from "./test_runs.ts";

Deno.test("every released value and type is exported", async () => {
  const { imports } = JSON.parse(await Deno.readTextFile(join(ROOT, "deno.json")));
  for (const [module, { values, types }] of Object.entries(released.exports)) {
    assertHas(Object.keys(await import(module)), values, module);
    const { nodes } = JSON.parse(await succeed([Deno.execPath(), "doc", "-q", "--json", imports[module]], ROOT));
    const [{ symbols }] = Object.values<{ symbols: { name: string }[] }>(nodes);
    assertHas(symbols.map(({ name }) => name), types, module);
  }
});

Deno.test("every released command has its flags", async () => {
  const listed = (await succeed([...MSD, "--help"], ROOT)).match(/(?<=^ {2})[a-z]+/gm)!;
  assertHas(listed, Object.keys(released.flags), "the commands");
  for (const [command, flags] of Object.entries(released.flags)) {
    assertHas((await helpFor(command)).match(/(?<=^ {2})--[a-z-]+/gm)!, flags, command);
  }
});
