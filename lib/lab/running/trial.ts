import { fileURLToPath } from "node:url";
import { callback, checked, such, TEXT } from "../../base/schema.ts";
import { stoppable } from "../../view/notebook/kernel.ts";
import { defaultPlaces } from "../places.ts";
import { Cache, keyOf } from "./cache.ts";
import { sourceHash } from "./source_hash.ts";

/**
 * `measure`, with its results cached until its arguments change, or any source that `module` (its `import.meta.url`)
 * reaches. Arguments and results are plain data.
 */
export function trial<Args extends unknown[], Result>(
  module: string,
  name: string,
  measure: (...args: Args) => Result | Promise<Result>,
): (...args: Args) => Promise<Result> {
  checked(such("import.meta.url", (url) => String(url).startsWith("file:")), module, "the module");
  checked(TEXT, name, "the name");
  checked(callback(), measure, "the measure");
  // Hashed now, while the files are the ones that were loaded.
  const code = sourceHash({ entries: [fileURLToPath(module)] });
  return (...args): Promise<Result> =>
    stoppable(() => new Cache(defaultPlaces().cache).remember(keyOf([code, name, args]), () => measure(...args)));
}
