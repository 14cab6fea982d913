import { stripTypeScriptTypes } from "node:module";
// Without our lock file, `import.meta.resolve` finds the files only of packages that some module imports.
// Not as text: Deno would then refuse a later import of the same name as code.
import "three/src/constants.js";

/** An import or re-export that starts a line, or ends on one. Examples in doc comments do not match. */
const IMPORT = /^((?:import|export|\})[^\n"'`]*\bfrom )["']([^"']+)["']/gm;

/** A TypeScript or JavaScript file as JavaScript. */
export async function readScript(url: URL): Promise<string> {
  const source = await Deno.readTextFile(url);
  return url.pathname.endsWith(".ts") ? stripTypeScriptTypes(source) : source;
}

/**
 * The source of `entry`, first, and of all it imports, packages included. Each is named by its file name, and so
 * are its imports, so an import map can link them in a page that has no address.
 */
export async function collectModules(entry: URL): Promise<Record<string, string>> {
  const modules: Record<string, string> = {}, queue = new Set([entry.href]);
  for (const address of queue) {
    if (fileName(address) in modules) throw new Error(`Two modules of the page are named ${fileName(address)}`);
    const source = await readScript(new URL(address));
    modules[fileName(address)] = source.replace(IMPORT, (_match, start: string, specifier: string): string => {
      const target = specifier.startsWith(".") ? new URL(specifier, address).href : import.meta.resolve(specifier);
      queue.add(target);
      return `${start}"${fileName(target)}"`;
    });
  }
  return modules;
}

const fileName = (address: string): string => address.slice(address.lastIndexOf("/") + 1);
