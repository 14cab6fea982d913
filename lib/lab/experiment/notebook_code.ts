/** The code of a notebook, as one module. */
import { pathToFileURL } from "node:url";
import { parse } from "es-module-lexer";
import { FileError } from "../../base/errors.ts";
import { textOf } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";

interface Notebook {
  cells: { cell_type: string; source: string | string[] }[];
}

export async function codeOf(path: string, between: string = "\n\n"): Promise<string> {
  const text = textOf(await readBytes(path), labelOf(path));
  try {
    const { cells }: Notebook = JSON.parse(text);
    const code = cells.filter((cell) => cell.cell_type === "code").map(({ source }) => [source].flat().join(""));
    return code.join(between) + "\n";
  } catch (cause) {
    throw new FileError(`${labelOf(path)}: not a Jupyter notebook`, { cause });
  }
}

function importsOf(code: string, path: string): ReturnType<typeof parse>[0] {
  try {
    return parse(code)[0];
  } catch (cause) {
    throw new FileError(`${labelOf(path)}: a cell has a syntax error, such as a bracket or quote left open`, { cause });
  }
}

/** The code with its imports made absolute, so that it runs from any folder. Bad input ends it with one line. */
export async function programOf(path: string): Promise<string> {
  const base = pathToFileURL(path), errors = JSON.stringify(import.meta.resolve("../../base/errors.ts"));
  // Without the semicolon, a cell that starts with a bracket would continue the one before.
  let code = await codeOf(path, "\n;\n");
  for (const found of importsOf(code, path).toReversed()) {
    const { type, specifier, start, end } = found;
    if (!specifier || !/^\.\.?\//.test(specifier) || ("glob" in found && found.glob)) continue;
    // The range of a dynamic import includes its quotes.
    const quote = type === "dynamic" ? 0 : 1;
    code = code.slice(0, start - quote) + JSON.stringify(new URL(specifier, base).href) + code.slice(end + quote);
  }
  return `import { InputError as $InputError } from ${errors};
addEventListener("unhandledrejection", ({ reason }) => {
  if (!(reason instanceof $InputError)) return;
  console.error("msd: " + reason.message);
  Deno.exit(2);
});
${code}`;
}
