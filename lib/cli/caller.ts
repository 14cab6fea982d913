import { resolve } from "node:path";

/**
 * `deno task` moves to the project's folder, but relative paths are the caller's. It names that folder in INIT_CWD only
 * if no outer program has set the variable, so where the system can tell the task runner's own folder, that is used.
 */
export function returnToCaller(): void {
  // The project's tasks set this. What they start in turn has not been moved.
  if (!Deno.env.get("MSD_TASK")) return;
  Deno.env.delete("MSD_TASK");
  if (Deno.realPathSync(".") !== Deno.realPathSync(resolve(import.meta.dirname!, "../.."))) return;
  const caller = Deno.build.os === "linux" ? `/proc/${Deno.ppid}/cwd` : Deno.env.get("INIT_CWD");
  if (caller) Deno.chdir(caller);
}
