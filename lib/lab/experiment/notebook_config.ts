/** The Deno configuration under which a notebook's code runs as a program. */
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { FileError } from "../../base/errors.ts";
import { textOf } from "../../io/encoding.ts";
import { labelOf, readBytes, writeFiles } from "../../io/files.ts";
import { nearestConfig, PROJECT } from "../places.ts";

const OURS = join(PROJECT, "deno.json");

async function providesMsd(config: string): Promise<boolean> {
  const args = ["eval", "-q", "--config", config, "import 'msd'"];
  return (await new Deno.Command(Deno.execPath(), { args, cwd: dirname(config) }).output()).success;
}

/** Those of a configuration's imports that are not msd's, with their paths made absolute. */
async function importsOf(config: string): Promise<Record<string, string>> {
  try {
    const imports: Record<string, string> = JSON.parse(textOf(await readBytes(config))).imports ?? {};
    const absolute = (target: string): string => new URL(target, pathToFileURL(config)).href;
    const own = Object.entries(imports).filter(([name]) => !/^msd(\/|$)/.test(name));
    return Object.fromEntries(own.map(([name, target]) => [name, /^[./]/.test(target) ? absolute(target) : target]));
  } catch (cause) {
    throw new FileError(`${labelOf(config)}: it does not link msd, and is not plain JSON; see msd init`, { cause });
  }
}

/** The nearest to the notebook, as in Jupyter. If that lacks msd, one that adds it is written to `scratch`. */
export async function configFor(notebook: string, scratch: string): Promise<string> {
  const own = nearestConfig(dirname(resolve(notebook))) ?? OURS;
  if (own === OURS || await providesMsd(own)) return own;
  const imports = { ...await importsOf(OURS), ...await importsOf(own) }, path = join(scratch, "deno.json");
  await writeFiles(new Map([[path, JSON.stringify({ links: [PROJECT], nodeModulesDir: "none", imports })]]));
  return path;
}
