/**
 * Showing things in a notebook.
 * @module
 */
export type { Figure } from "./plot.ts";
export { show, type ShowOptions } from "./show.ts";
