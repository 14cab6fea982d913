import { InputError, OptionError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { returnToCaller } from "./caller.ts";
import { columns, helpOf, runCommand } from "./command.ts";
import { COMMAND_NAMES, commandNamed } from "./commands.ts";
import { Terminal } from "./terminal.ts";

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

async function overview(): Promise<string> {
  const rows = await Promise.all(COMMAND_NAMES.map(async (name) => [name, (await commandNamed(name)).summary]));
  return `msd COMMAND [options]\n\n${columns(rows)}\n\nmsd COMMAND --help lists a command's options.`;
}

/** Returns the exit status: 2 for bad input, 130 when cancelled. */
async function main([name, ...args]: string[]): Promise<number> {
  using terminal = new Terminal();
  try {
    if (name === undefined) throw new OptionError("a command is missing; see msd --help");
    if (isHelp(name) || name === "help") console.log(await overview());
    else if (!COMMAND_NAMES.includes(name)) {
      throw new OptionError(`unknown command ${printable(name, 60)}; see msd --help`);
    } else if (args.some(isHelp)) console.log(helpOf(name, await commandNamed(name)));
    else await runCommand(name, await commandNamed(name), args, terminal);
    return 0;
  } catch (error) {
    if (!terminal.signal.aborted && !(error instanceof InputError)) throw error;
    terminal.note("msd", terminal.signal.aborted ? "cancelled" : (error as Error).message);
    return terminal.signal.aborted ? 130 : 2;
  }
}

returnToCaller();
Deno.exit(await main(Deno.args));
