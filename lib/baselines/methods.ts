import { mat } from "./mat.ts";
import type { Method } from "./method.ts";
import { msdMethod } from "./msd_method.ts";

const ALL: Method[] = [mat, msdMethod("msd-unrefined", false), msdMethod("msd", true)];

/** The built-in methods by name, at the paper's settings. */
export const METHODS: Readonly<Record<string, Method>> = Object.freeze(
  Object.fromEntries(ALL.map((method) => [method.name, method])),
);
