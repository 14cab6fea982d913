import { InputError, OptionError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { returnToCaller } from "./caller.ts";
import { columns, type Command, helpOf, runCommand } from "./command.ts";
import { Terminal } from "./terminal.ts";

/** Each is loaded only when it is asked for, which halves the time to start. */
const COMMANDS: Record<string, () => Promise<Command>> = {
  build: async () => (await import("./build.ts")).build,
  batch: async () => (await import("./batch.ts")).batch,
  centrelines: async () => (await import("./centrelines.ts")).centrelines,
  info: async () => (await import("./inspect.ts")).info,
  reconstruct: async () => (await import("./inspect.ts")).reconstruct,
  skeleton: async () => (await import("./inspect.ts")).skeleton,
  rig: async () => (await import("./rig.ts")).rig,
  compress: async () => (await import("./compress.ts")).compress,
  edit: async () => (await import("./edit.ts")).edit,
  optimize: async () => (await import("./optimize.ts")).optimize,
  assemble: async () => (await import("./assemble.ts")).assemble,
  decompose: async () => (await import("./decompose.ts")).decompose,
  align: async () => (await import("./align.ts")).align,
  baseline: async () => (await import("./baseline.ts")).baseline,
  sweep: async () => (await import("./sweep.ts")).sweep,
  benchmark: async () => (await import("./benchmark.ts")).benchmark,
  merge: async () => (await import("./merge.ts")).merge,
  experiment: async () => (await import("./experiment.ts")).experiment,
  demo: async () => (await import("./build.ts")).demo,
  notebook: async () => (await import("./notebook.ts")).notebook,
  init: async () => (await import("./init.ts")).init,
};

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

async function overview(): Promise<string> {
  const rows = await Promise.all(Object.entries(COMMANDS).map(async ([name, load]) => [name, (await load()).summary]));
  return `msd COMMAND [options]\n\n${columns(rows)}\n\nmsd COMMAND --help lists a command's options.`;
}

/** Returns the exit status: 2 for bad input, 130 when cancelled. */
async function main([name, ...args]: string[]): Promise<number> {
  using terminal = new Terminal();
  try {
    if (name === undefined) throw new OptionError("a command is missing; see msd --help");
    if (isHelp(name) || name === "help") console.log(await overview());
    else if (!Object.hasOwn(COMMANDS, name)) {
      throw new OptionError(`unknown command ${printable(name, 60)}; see msd --help`);
    } else if (args.some(isHelp)) console.log(helpOf(name, await COMMANDS[name]()));
    else await runCommand(name, await COMMANDS[name](), args, terminal);
    return 0;
  } catch (error) {
    if (!terminal.signal.aborted && !(error instanceof InputError)) throw error;
    terminal.note("msd", terminal.signal.aborted ? "cancelled" : (error as Error).message);
    return terminal.signal.aborted ? 130 : 2;
  }
}

returnToCaller();
Deno.exit(await main(Deno.args));
