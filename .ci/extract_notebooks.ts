/** Writes each notebook's code beside it as NAME.ipynb.ts, since `deno lint` and `deno check` skip notebooks. */

interface Notebook {
  cells: { cell_type: string; source: string | string[] }[];
}

for (const path of Deno.args) {
  const { cells }: Notebook = JSON.parse(Deno.readTextFileSync(path));
  const code = cells.filter((cell) => cell.cell_type === "code").map(({ source }) => [source].flat().join(""));
  Deno.writeTextFileSync(`${path}.ts`, code.join("\n\n") + "\n");
}
