/**
 * Showing things in a notebook.
 * @module
 */
export { show, type ShowOptions } from "./show.ts";
