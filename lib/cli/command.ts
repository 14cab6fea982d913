/** What a command is, and how its words are read. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { OptionError } from "../base/errors.ts";
import type { Progress } from "../base/progress.ts";
import { printable } from "../io/encoding.ts";
import { sparingInputs } from "../io/files.ts";

export interface Flag {
  /** The name of its value in the help; a flag without one is a switch. */
  value?: string;
  help: string;
  required?: boolean;
}

export interface Invocation {
  operands: string[];
  has(flag: string): boolean;
  text(flag: string): string | undefined;
  /** Of a flag that may be repeated. */
  texts(flag: string): string[];
  number(flag: string): number | undefined;
}

/** The terminal, as a command sees it. Results go to standard output by `console.log`. */
export interface Session {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
  /** A line for standard error. */
  note: (kind: string, line: string) => void;
}

export interface Command {
  summary: string;
  /** The names of its operands. A last one that ends in `...` takes one or more. */
  operands: string[];
  flags: Record<string, Flag>;
  /** Whether every word but its own flags is an operand, for a program that it starts. */
  passesOn?: boolean;
  run(invocation: Invocation, session: Session): Promise<void>;
}

const spelling = (name: string, { value }: Flag): string => value ? `--${name} ${value}` : `--${name}`;

function usage(name: string, { operands, flags }: Command): string {
  const required = Object.entries(flags).filter(([, flag]) => flag.required).map(([key, flag]) => spelling(key, flag));
  return ["msd", name, ...operands, ...required, "[options]"].join(" ");
}

export function columns(rows: string[][]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}

export function helpOf(name: string, command: Command): string {
  const rows = Object.entries(command.flags).map(([key, flag]) => [spelling(key, flag), flag.help]);
  return `${usage(name, command)}\n\n${command.summary}\n\n${columns(rows)}`;
}

type Values = Record<string, (string | boolean)[] | undefined>;

/** Each flag and its value as one word. `parseArgs` would take a negative number for a flag of its own. */
function withValuesJoined({ flags }: Command, args: readonly string[]): string[] {
  const words = [...args];
  for (let i = 0; i < words.length; i++) {
    const [, key, isEmpty] = /^--([^=]+)(=?)$/.exec(words[i]) ?? [], value = flags[key]?.value;
    if (!value) continue;
    if (isEmpty || !words[i + 1] || words[i + 1].startsWith("--")) throw new TypeError(`--${key} needs ${value}`);
    words.splice(i, 2, `--${key}=${words[i + 1]}`);
  }
  return words;
}

function parseWords(command: Command, given: readonly string[]): { values: Values; positionals: string[] } {
  const options = Object.fromEntries(
    Object.entries(command.flags).map((
      [key, { value }],
    ) => [key, { type: value ? "string" : "boolean", multiple: true } as const]),
  );
  const args = withValuesJoined(command, given);
  if (!command.passesOn) return parseArgs({ args, options, allowPositionals: true });
  const own = args.filter((word) => Object.keys(options).some((key) => word.split("=")[0] === `--${key}`));
  const positionals = args.filter((word) => word !== "--" && !own.includes(word));
  return { values: parseArgs({ args: own, options }).values, positionals };
}

export function parseInvocation(name: string, command: Command, args: readonly string[]): Invocation {
  const { flags, operands, passesOn } = command;
  const refuse = (why: string): never => {
    throw new OptionError(`${printable(why, 200)}; see msd ${name} --help`);
  };
  let values: Values, positionals: string[];
  try {
    ({ values, positionals } = parseWords(command, args));
  } catch (error) {
    return refuse((error as Error).message.split(". ")[0]);
  }
  if (positionals.length < operands.length) refuse(`${operands[positionals.length]} is missing`);
  if (!passesOn && positionals.length > operands.length && !operands.at(-1)?.endsWith("...")) {
    refuse(`unexpected ${positionals[operands.length]}`);
  }
  const texts = (flag: string): string[] => values[flag]?.map(String) ?? [];
  const text = (flag: string): string | undefined => texts(flag).at(-1);
  for (const [key, flag] of Object.entries(flags)) {
    if (flag.required && !text(key)) refuse(`${spelling(key, flag)} is missing`);
  }
  return {
    operands: positionals,
    has: (flag) => flag in values,
    text,
    texts,
    number(flag): number | undefined {
      const given = text(flag);
      if (given === undefined) return undefined;
      return given.trim() && Number.isFinite(+given) ? +given : refuse(`--${flag} needs a number, not ${given}`);
    },
  };
}

/** Every file that the words name, but for `--out`, is an input from the start. Any other is one once it is read. */
export async function runCommand(name: string, command: Command, args: string[], session: Session): Promise<void> {
  const invocation = parseInvocation(name, command, args);
  const values = Object.entries(command.flags).flatMap(([key, { value }]) =>
    value && key !== "out" ? invocation.texts(key) : []
  );
  await sparingInputs([...invocation.operands, ...values], () => command.run(invocation, session));
}

/** The last line of a command that wrote a viewer into `folder`. */
export function announceViewer(folder: string): void {
  console.log(`Open ${pathToFileURL(resolve(folder, "view.html"))}`);
}
