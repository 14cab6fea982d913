/**
 * Checks arguments against valibot schemas. A schema's message says what is expected, as in "true or false", and
 * `checked` makes a sentence of it.
 *
 * ```ts ignore
 * const OPTIONS = optionsOf({ ...THREADS, steps: whole(1, 100), descent: oneOf(["l-bfgs", "gradient"]) });
 * const { steps = 20 } = checked(OPTIONS, options);
 * ```
 */
import { closest, distance } from "fastest-levenshtein";
import * as v from "valibot";
import { type InputError, OptionError } from "./errors.ts";

export type Schema<T> = v.GenericSchema<unknown, T>;
type Fields<Entries extends v.ObjectEntries> = v.InferOutput<v.StrictObjectSchema<Entries, undefined>>;

const LONGEST_SHOWN = 40;
const shortened = (text: string): string => text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;

/** A value as a message shows it: briefly, and on one line. */
function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(shortened(value));
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Promise) return "a promise; await it first";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return `a list of ${(value as unknown[]).length}`;
  return isRecord(value) ? "an object" : String(value);
}

/** `; did you mean repair?`, or nothing if no known name is near. */
export function suggestion(name: string, known: readonly string[]): string {
  const given = shortened(name).toLowerCase(), names = known.map((other) => other.toLowerCase());
  const nearest = closest(given, names);
  if (nearest === undefined || distance(given, nearest) > Math.max(given.length, nearest.length) / 2) return "";
  return `; did you mean ${known[names.indexOf(nearest)]}?`;
}

const isUnknownName = (issue: v.GenericIssue): boolean => issue.expected === "never";

function sentence(issue: v.GenericIssue, name: string, isOption: boolean): string {
  const steps = (issue.path ?? []).map(({ key }) => typeof key === "number" ? `[${key}]` : `.${key}`);
  const path = steps.join("").replace(/^\./, "");
  if (isUnknownName(issue)) return `unknown option ${shown(path).slice(1, -1)}${issue.message}`;
  const subject = path === "" || path.startsWith("[") ? name + path : path;
  // An option is known by its name, but a field of data needs its owner's.
  const owner = !isOption && subject === path ? `${name}: ` : "";
  if (issue.path?.at(-1)?.origin === "key") return `${owner}${subject} is missing`;
  const [expected, hint] = issue.message.split(/(?=; did you mean)/);
  return `${owner}${subject} must be ${expected}, not ${shown(issue.input)}${hint ?? ""}`;
}

/** The value as the schema gives it, or a one-line error. `name` says what the value is. */
export function checked<T>(
  schema: Schema<T>,
  value: unknown,
  name: string = "the options",
  Fault: new (message: string) => InputError = OptionError,
): T {
  const result = v.safeParse(schema, value, { abortPipeEarly: true });
  if (result.success) return result.output;
  // A misspelt name also leaves the right one missing.
  throw new Fault(sentence(result.issues.find(isUnknownName) ?? result.issues[0], name, Fault === OptionError));
}

/** Whatever passes a test. */
export const such = <T>(expected: string, test: (value: unknown) => boolean): Schema<T> => v.custom<T>(test, expected);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]";

function recordOf<Entries extends v.ObjectEntries>(entries: Entries, fields: v.GenericSchema): Schema<Fields<Entries>> {
  const record = such(`an object with the fields ${Object.keys(entries).join(", ")}`, isRecord);
  return v.pipe(record, fields) as Schema<Fields<Entries>>;
}

/** An object with these fields, and perhaps more. */
export function holding<Entries extends v.ObjectEntries>(entries: Entries): Schema<Fields<Entries>> {
  return recordOf(entries, v.object(entries));
}

/** The names of each strict object's fields. */
const NAMES = new WeakMap<object, string[]>();

/** An object with these fields and no others. They are required, unless wrapped in `v.optional`. */
export function fieldsOf<Entries extends v.ObjectEntries>(entries: Entries): Schema<Fields<Entries>> {
  const known = Object.keys(entries);
  function hint(name: string): string {
    const group = known.find((key) => NAMES.get(Object(entries[key]).wrapped ?? entries[key])?.includes(name));
    if (group) return `; did you mean ${group}.${name}?`;
    return suggestion(name, known) || `; the options are ${known.join(", ")}`;
  }
  const schema = recordOf(entries, v.strictObject(entries, ({ input }) => hint(String(input))));
  NAMES.set(schema, known);
  return schema;
}

/** An object with any of these fields and no others. */
export function optionsOf<Entries extends v.ObjectEntries>(entries: Entries): Schema<Partial<Fields<Entries>>> {
  const optional = Object.entries(entries).map(([name, schema]) => [name, v.optional(schema)]);
  return fieldsOf(Object.fromEntries(optional)) as Schema<Partial<Fields<Entries>>>;
}

const isWithin = (x: unknown, least: number, most: number): boolean => typeof x === "number" && x >= least && x <= most;

const rangeOf = (least: number, most: number): string =>
  most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;

export const number = (least: number, most: number): Schema<number> =>
  such(`a number ${rangeOf(least, most)}`, (x) => isWithin(x, least, most));

export const whole = (least: number, most: number): Schema<number> =>
  such(`a whole number ${rangeOf(least, most)}`, (x) => Number.isInteger(x) && isWithin(x, least, most));

export function oneOf<const Name extends string>(names: readonly Name[]): Schema<Name> {
  const choice = names.join(", ").replace(/, ([^,]*)$/, " or $1");
  return v.picklist(names, ({ input }) => choice + (typeof input === "string" ? suggestion(input, names) : ""));
}

/** An array of `least` to `most` items. */
export function listOf<T>(item: Schema<T>, least: number = 0, most: number = Infinity): Schema<T[]> {
  const range = most < Infinity ? `${least} to ${most}` : `${least} or more`;
  const expected = least === 0 && most === Infinity ? "a list" : `a list of length ${least === most ? least : range}`;
  const list = such<unknown[]>(expected, (x) => Array.isArray(x) && isWithin(x.length, least, most));
  return v.pipe(list, v.array(item));
}

export const callback = <T>(): Schema<T> => such("a function", (x) => typeof x === "function");

export const FLAG: Schema<boolean> = v.boolean("true or false");
export const TEXT: Schema<string> = v.string("text");
export const PATH: Schema<string> = such("a path", (x) => typeof x === "string" && x !== "");
/** For a field that is checked later, as a mesh is by `asMesh`. */
export const ANY: Schema<unknown> = v.unknown();

/** Gives a copy. The bound keeps the squares of squared distances finite. */
export const POINT = listOf(such("a finite number", (x) => isWithin(x, -1e32, 1e32)), 3, 3) as Schema<
  [number, number, number]
>;

export const SEED: Schema<number> = whole(0, 2 ** 32 - 1);

/** The options of every long call, to spread into `optionsOf`. */
export const CONTROL = {
  onProgress: callback<(progress: { stage: string; fraction: number }) => void>(),
  signal: such<AbortSignal>("an AbortSignal", (x) => x instanceof AbortSignal),
};
/** Those of a long call that runs on several threads. */
export const THREADS = { threads: whole(1, 256), ...CONTROL };
