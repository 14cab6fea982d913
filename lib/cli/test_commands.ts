/**
 * Running commands in the test's own process, since starting another takes longer than most of them do. Parallel tests
 * share the working directory, so a word that starts with `./` is taken to be a path in the test's folder.
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { helpOf, runCommand } from "./command.ts";
import { commandNamed } from "./commands.ts";

export const helpFor = async (name: string) => helpOf(name, await commandNamed(name));

/** What a command printed and noted, and the error that main.ts would give with exit status 2. */
async function attempt([name, ...words]: string[], folder: string) {
  const command = await commandNamed(name);
  const args = words.map((word) => word.startsWith("./") ? join(folder, word) : word);
  const result = { out: "", err: "", refusal: undefined as string | undefined };
  const note = (kind: string, line: string) => result.err += `${kind}: ${line}\n`;
  const { log } = console;
  console.log = (text: string) => result.out += `${text}\n`;
  try {
    const session = { signal: new AbortController().signal, onProgress() {}, note };
    await runCommand(name, command, args, session);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    result.refusal = error.message;
  } finally {
    console.log = log;
  }
  return result;
}

/** The results and the notes of a command that must succeed. */
export async function perform(words: string[], folder: string) {
  const { out, err, refusal } = await attempt(words, folder);
  assert.equal(refusal, undefined, words.join(" "));
  return { out, err };
}

/** The command must take its input for bad, and say so in one line and nothing else. */
export async function assertRefuses(words: string[], folder: string, cause: RegExp) {
  const { out, err, refusal } = await attempt(words, folder);
  assert.deepEqual({ out, err }, { out: "", err: "" }, words.join(" "));
  assert.match(refusal ?? "", /^.+$/, words.join(" "));
  assert.match(refusal!, cause);
}
