/** The value in which a cell ends, shown as `show` would. */
import { InputError } from "../../base/errors.ts";
import { factsOf, hasFacts } from "../facts.ts";
import { dropFrames } from "./cells.ts";

const DISPLAY = Symbol.for("Jupyter.display");
/** A longer list, such as a diagram's primitives, is printed. */
const MOST_SIDE_BY_SIDE = 8;

/** What the kernel is to print for a cell's value. One that msd can draw gives its view, and then its line of facts. */
export function present(value: unknown): unknown {
  const subjects = Array.isArray(value) ? value : [value];
  if (subjects.length === 0 || subjects.length > MOST_SIDE_BY_SIDE) return value;
  if (DISPLAY in Object(value) || !subjects.every(hasFacts)) return value;
  async function display(): Promise<Record<string, string>> {
    // Drawing takes long to load, and a script may never need it.
    const { show } = await import("../show.ts");
    try {
      await show(subjects);
      return { "text/plain": subjects.map(factsOf).join("\n") };
    } catch (error) {
      // Data that is still being put together is no mistake.
      if (error instanceof InputError) return { "text/plain": `${Deno.inspect(value)}\nNot drawn: ${error.message}` };
      dropFrames(error);
      throw error;
    }
  }
  return { [DISPLAY]: display };
}
