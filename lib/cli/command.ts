/** What a command is, and how its words are read. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command as Parser, type CommanderError, Option } from "commander";
import { OptionError } from "../base/errors.ts";
import type { Progress } from "../base/progress.ts";
import { printable } from "../io/encoding.ts";
import { sparingInputs } from "../io/files.ts";

export interface Flag {
  /** The name of its value in the help; a flag without one is a switch. */
  value?: string;
  help: string;
  required?: boolean;
  /** The option of the library that it sets, such as `fit.w`, if that has another name. */
  option?: string;
  /** Whether the option takes the value as text, and not as a number. */
  isText?: boolean;
}

export interface Invocation {
  operands: string[];
  has(flag: string): boolean;
  text(flag: string): string | undefined;
  /** Of a flag that may be repeated. */
  texts(flag: string): string[];
  number(flag: string): number | undefined;
  /** The options of the library that these flags set. The library checks them. */
  options<Options>(flags: Record<string, Flag>): Options;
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

export function columns(rows: string[][]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}

function parserOf(name: string, { summary, operands, flags, passesOn = false }: Command): Parser {
  const parser = new Parser(`msd ${name}`).description(summary).helpOption(false).showSuggestionAfterError(false);
  const needed = Object.entries(flags).flatMap(([key, { value, required }]) => required ? [`--${key} ${value}`] : []);
  parser.usage([...operands, ...needed, "[options]"].join(" "));
  for (const operand of operands) parser.argument(`<${operand}>`);
  for (const [key, { value, help, required = false }] of Object.entries(flags)) {
    parser.addOption(new Option(value ? `--${key} <${value}>` : `--${key}`, help).makeOptionMandatory(required));
  }
  return parser.allowUnknownOption(passesOn).allowExcessArguments(passesOn);
}

export const helpOf = (name: string, command: Command): string => parserOf(name, command).helpInformation().trimEnd();

export function parseInvocation(name: string, command: Command, args: readonly string[]): Invocation {
  const refuse = (why: string): never => {
    throw new OptionError(`${printable(why, 200)}; see msd ${name} --help`);
  };
  const parser = parserOf(name, command), given = new Map<string, string[]>();
  for (const [key, { value }] of Object.entries(command.flags)) {
    parser.on(`option:${key}`, (text: string): void => {
      // The parser would take the next flag for a value that was left out.
      if (value && /^(--|$)/.test(text)) refuse(`--${key} needs ${value}`);
      given.getOrInsert(key, []).push(text);
    });
  }
  parser.configureOutput({ outputError: () => {} })
    .exitOverride(({ message }: CommanderError) => refuse(message.replace(/^error: |\.$/g, "")))
    .parse(args.filter((word) => word !== "--" || !command.passesOn), { from: "user" });
  const text = (flag: string): string | undefined => given.get(flag)?.at(-1);
  const number = (flag: string): number | undefined => {
    const word = text(flag);
    if (word === undefined) return undefined;
    return word.trim() && Number.isFinite(+word) ? +word : refuse(`--${flag} needs a number, not ${word}`);
  };
  function options<Options>(flags: Record<string, Flag>): Options {
    const all: Record<string, unknown> = {};
    for (const [flag, { value, option = flag, isText }] of Object.entries(flags).filter(([flag]) => given.has(flag))) {
      const setting = !value ? !flag.startsWith("no-") : isText ? text(flag) : number(flag);
      const [outer, inner] = option.split(".");
      all[outer] = inner ? { ...all[outer] as object, [inner]: setting } : setting;
    }
    return all as Options;
  }
  const texts = (flag: string): string[] => given.get(flag) ?? [];
  return { operands: parser.args, has: (flag) => given.has(flag), text, texts, number, options };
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
