import { coverageAxisMethod } from "./coverage_axis.ts";
import { lsMethod } from "./ls.ts";
import { mat } from "./mat.ts";
import type { Method } from "./method.ts";
import { msdMethod } from "./msd_method.ts";
import { qmatMethod } from "./qmat.ts";
import { vhacd } from "./vhacd.ts";

const ALL: Method[] = [
  mat,
  vhacd,
  lsMethod(),
  qmatMethod(),
  coverageAxisMethod(),
  msdMethod("msd-unrefined", false),
  msdMethod("msd", true),
];

/** The built-in methods by name, at the paper's settings. */
export const METHODS: Readonly<Record<string, Method>> = Object.freeze(
  Object.fromEntries(ALL.map((method) => [method.name, method])),
);
