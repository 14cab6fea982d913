/** What a row was measured with. Nothing here names a person, a path or a host. */
import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { PROJECT } from "../places.ts";

export function hardware(): string {
  const { os, arch } = Deno.build, memory = Math.round(totalmem() / 2 ** 30);
  return `${cpus()[0]?.model.trim() ?? arch}, ${navigator.hardwareConcurrency} cores, ${memory} GiB, ` +
    `${os} ${arch}, Deno ${Deno.version.deno}`;
}

async function git(...args: string[]): Promise<string> {
  const { stdout } = await new Deno.Command("git", { args, cwd: PROJECT, stderr: "null" }).output();
  return new TextDecoder().decode(stdout).trim();
}

/** Ends in `-dirty` if the code differs from the commit's. An installed package has no commit. */
export async function commit(): Promise<string> {
  if (!existsSync(join(PROJECT, ".git"))) return "unknown";
  try {
    const head = await git("rev-parse", "--short=12", "HEAD");
    const changes = await git("--no-optional-locks", "status", "--porcelain", "--", "lib", "deno.json");
    return head ? head + (changes ? "-dirty" : "") : "unknown";
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return "unknown";
    throw error;
  }
}
