#!/usr/bin/env node
/** The `msd` that npm installs. It runs the command line on the Deno that came with the package. */
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** @type {(path: string) => string} */
const ours = (path) => fileURLToPath(new URL(path, import.meta.url));

// Not through `deno/bin.cjs`, which passes on no signals and dies of Ctrl-C before its child has tidied up.
/** @type {string} */
const deno = createRequire(import.meta.url)("deno/install_api.cjs").runInstall();

const args = ["run", "-q", "-A", "--config", ours("../../deno.json"), ours("main.ts"), ...process.argv.slice(2)];
const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1" };
const child = spawn(deno, args, { stdio: "inherit", env });

// On Windows the console already signals the child, and `kill` would end it outright.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => process.platform === "win32" || child.kill(signal));
}
child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
