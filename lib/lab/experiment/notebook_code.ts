/** The code of a notebook, as one module. */
import { pathToFileURL } from "node:url";
import { FileError } from "../../base/errors.ts";
import { labelOf, readBytes } from "../../io/files.ts";

interface Notebook {
  cells: { cell_type: string; source: string | string[] }[];
}

export async function codeOf(path: string): Promise<string> {
  const text = new TextDecoder().decode(await readBytes(path));
  try {
    const { cells }: Notebook = JSON.parse(text);
    const code = cells.filter((cell) => cell.cell_type === "code").map(({ source }) => [source].flat().join(""));
    return code.join("\n\n") + "\n";
  } catch (cause) {
    throw new FileError(`${labelOf(path)}: not a Jupyter notebook`, { cause });
  }
}

/** The code with its imports made absolute, so that it runs from any folder. Bad input ends it with one line. */
export async function programOf(path: string): Promise<string> {
  const base = pathToFileURL(path), errors = JSON.stringify(import.meta.resolve("../../base/errors.ts"));
  const code = (await codeOf(path)).replace(
    /(from |import\()"(\.\.?\/[^"]+)"/g,
    (_, before, relative) => before + JSON.stringify(new URL(relative, base).href),
  );
  return `import { InputError as $InputError } from ${errors};
addEventListener("unhandledrejection", ({ reason }) => {
  if (!(reason instanceof $InputError)) return;
  console.error("msd: " + reason.message);
  Deno.exit(2);
});
${code}`;
}
