import { InputError, OptionError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { align } from "./align.ts";
import { assemble } from "./assemble.ts";
import { baseline } from "./baseline.ts";
import { benchmark } from "./benchmark.ts";
import { build, demo } from "./build.ts";
import { returnToCaller } from "./caller.ts";
import { columns, type Command, helpOf, parseInvocation } from "./command.ts";
import { compress } from "./compress.ts";
import { decompose } from "./decompose.ts";
import { edit } from "./edit.ts";
import { experiment } from "./experiment.ts";
import { init } from "./init.ts";
import { info, reconstruct, skeleton } from "./inspect.ts";
import { merge } from "./merge.ts";
import { notebook } from "./notebook.ts";
import { optimize } from "./optimize.ts";
import { sweep } from "./sweep.ts";
import { Terminal } from "./terminal.ts";

const COMMANDS: Record<string, Command> = {
  build,
  info,
  reconstruct,
  skeleton,
  compress,
  edit,
  optimize,
  assemble,
  decompose,
  align,
  baseline,
  sweep,
  benchmark,
  merge,
  experiment,
  demo,
  notebook,
  init,
};

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

function overview(): string {
  const rows = Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]);
  return `msd COMMAND [options]\n\n${columns(rows)}\n\nmsd COMMAND --help lists a command's options.`;
}

/** Returns the exit status: 2 for bad input, 130 when cancelled. */
async function main([name, ...args]: string[]): Promise<number> {
  using terminal = new Terminal();
  try {
    if (name === undefined) throw new OptionError("a command is missing; see msd --help");
    if (isHelp(name) || name === "help") console.log(overview());
    else if (!Object.hasOwn(COMMANDS, name)) {
      throw new OptionError(`unknown command ${printable(name, 60)}; see msd --help`);
    } else if (args.some(isHelp)) console.log(helpOf(name, COMMANDS[name]));
    else await COMMANDS[name].run(parseInvocation(name, COMMANDS[name], args), terminal);
    return 0;
  } catch (error) {
    if (!terminal.signal.aborted && !(error instanceof InputError)) throw error;
    terminal.note("msd", terminal.signal.aborted ? "cancelled" : (error as Error).message);
    return terminal.signal.aborted ? 130 : 2;
  }
}

returnToCaller();
Deno.exit(await main(Deno.args));
