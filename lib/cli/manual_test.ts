/** What the manual shows keeps working. `manual_e2e.ts` runs examples to their end. */
import assert from "node:assert/strict";
import { parseInvocation } from "./command.ts";
import { COMMAND_NAMES, commandNamed } from "./commands.ts";
import { blocksOf, COMMAND_LINES, PAGES } from "./test_manual.ts";

const found = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), (match) => match[1]);

Deno.test("every command line of the manual is understood", async () => {
  assert.ok(COMMAND_LINES.length > 20);
  for (const [name, ...words] of COMMAND_LINES) parseInvocation(name, await commandNamed(name), words);
});

Deno.test("every flag of the manual exists, and every command is in the manual", async () => {
  const commands = await Promise.all(COMMAND_NAMES.map(commandNamed));
  const flags = new Set(commands.flatMap((command) => Object.keys(command.flags)));
  const manual = PAGES.map(({ text }) => text).join("\n"), ofOthers = ["help", "omit", "align"];
  assert.deepEqual(found(manual, /`--([a-z-]+)/g).filter((flag) => !flags.has(flag) && !ofOthers.includes(flag)), []);
  const reference = PAGES.find(({ path }) => path === "docs/cli.md")!.text;
  assert.deepEqual(COMMAND_NAMES.filter((name) => !found(reference, /^\| `([a-z]+)/gm).includes(name)), []);
});

Deno.test("every name that the manual imports or lists is exported", async () => {
  for (const code of PAGES.flatMap(({ text }) => blocksOf(text, "ts"))) {
    for (const [, list, module] of code.matchAll(/^import \{([^}]*)\} from "(msd[^"]*)"/gm)) {
      const exported = await import(module), names = list.split(",").map((name) => name.trim());
      assert.deepEqual(names.filter((name) => /^\w+$/.test(name) && !(name in exported)), [], module);
    }
  }
  const library = PAGES.find(({ path }) => path === "docs/library.md")!.text, exported = await import("msd");
  assert.deepEqual(found(library, /^\| `(\w+)\(/gm).filter((name) => !(name in exported)), []);
  assert.deepEqual(Object.keys(exported).filter((name) => !library.includes(`\`${name}`)), []);
});
