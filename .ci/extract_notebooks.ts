/** Writes each notebook's code beside it as NAME.ipynb.ts, since `deno lint` and `deno check` skip notebooks. */
import { codeOf } from "../lib/lab/experiment/notebook_code.ts";

for (const path of Deno.args) Deno.writeTextFileSync(`${path}.ts`, await codeOf(path));
