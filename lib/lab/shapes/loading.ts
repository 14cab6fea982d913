/** How the files of a sweep or a batch become solids. */
import { ANY, checked } from "../../base/schema.ts";
import { type InputOptions, MESH_OPTIONS } from "../../repair/solidify.ts";

/** `loadingOf` checks these. */
export const LOADING_FIELDS = { repair: ANY, label: ANY, above: ANY, below: ANY, spacing: ANY };

/** The options of loading alone, in one order, as a cache key needs them. */
export function loadingOf({ repair = false, label, above, below, spacing }: InputOptions): InputOptions {
  const loading = { repair, label, above, below, spacing };
  checked(MESH_OPTIONS, loading);
  return loading;
}
