/**
 * Runs the unit tests, for `deno task test`; its words go on to `deno test`. Deno starts an isolate and loads the library
 * anew for each test module, which takes half a second. So the test files of each folder are run as one module.
 */
import { readdirSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";

const ROOT = resolve(import.meta.dirname!, "../..");

/** The test files under a folder, by the sub-folder that they lie in. Those at its top go under its own name. */
function testsByFolder(top: string): Map<string, string[]> {
  const names = readdirSync(join(ROOT, top), { recursive: true, encoding: "utf8" });
  const tests = names.filter((name) => name.endsWith("_test.ts")).sort();
  return Map.groupBy(tests, (name) => name.includes(sep) ? `${top}_${name.split(sep)[0]}` : top);
}

const scratch = await Deno.makeTempDir({ prefix: "msd-tests-" });
try {
  for (const top of ["lib", "experiments"]) {
    for (const [folder, tests] of testsByFolder(top)) {
      const imports = tests.map((name) => `import "${pathToFileURL(join(ROOT, top, name))}";\n`);
      await Deno.writeTextFile(join(scratch, `${folder}_test.ts`), imports.join(""));
    }
  }
  const args = [
    "test",
    "-q",
    "-A",
    "--no-check",
    "--parallel",
    "--config",
    join(ROOT, "deno.json"),
    ...Deno.args,
    scratch,
  ];
  const { code } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status;
  Deno.exitCode = code;
} finally {
  await Deno.remove(scratch, { recursive: true });
}
