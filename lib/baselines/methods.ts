import { coacdMethod } from "./coacd/coacd.ts";
import { coverageAxisMethod } from "./coverage_axis/coverage_axis.ts";
import { lsMethod } from "./ls/ls.ts";
import { mat } from "./mat/mat.ts";
import { matfpMethod } from "./matfp/matfp.ts";
import type { Method } from "./method.ts";
import { msdMethod } from "./msd/msd_method.ts";
import { p2sNoNetwork } from "./p2s_no_network/p2s_no_network.ts";
import { qmatMethod } from "./qmat/qmat.ts";
import { vhacd } from "./vhacd/vhacd.ts";

const ALL: Method[] = [
  mat,
  matfpMethod(),
  coacdMethod(),
  vhacd,
  // Seeding is quadratic on shapes without limbs; past this many steps it ends, and the result says so.
  lsMethod({ maxSteps: 3e7 }),
  p2sNoNetwork,
  qmatMethod(),
  coverageAxisMethod(),
  msdMethod("msd-unrefined", false),
  msdMethod("msd", true),
];

/** The built-in methods by name, at the paper's settings. */
export const METHODS: Readonly<Record<string, Method>> = Object.freeze(
  Object.fromEntries(ALL.map((method) => [method.name, method])),
);
