/**
 * Showing things in a notebook.
 * @module
 */
export type { Figure } from "./plots/plot.ts";
export { show, type ShowOptions } from "./show.ts";
