import assert from "node:assert/strict";
import { OptionError, ShapeError } from "./errors.ts";
import { checked, fieldsOf, FLAG, listOf, oneOf, optionsOf, POINT, THREADS, whole } from "./schema.ts";

const OPTIONS = optionsOf({
  repair: FLAG,
  search: oneOf(["structure", "greedy", "nelder-mead"]),
  fit: fieldsOf({ growthSteps: whole(0, 9) }),
  sites: listOf(POINT, 1),
  ...THREADS,
});

Deno.test("good options come through, and undefined stands for none", () => {
  const options = { repair: true, fit: { growthSteps: 0 }, sites: [[1, 2, 3]], threads: undefined };
  assert.deepEqual(checked(OPTIONS, options), options);
});

Deno.test("a mistake is named in one line, with the nearest name", () => {
  const all = "repair, search, fit, sites, threads, onProgress, signal";
  for (
    const [options, message] of [
      [{ repiar: true }, "unknown option repiar; did you mean repair?"],
      [{ fit: { growthsteps: 1 } }, "unknown option fit.growthsteps; did you mean growthSteps?"],
      [{ growthSteps: 1 }, "unknown option growthSteps; did you mean fit.growthSteps?"],
      [{ "x\ny": 1 }, `unknown option x\\ny; the options are ${all}`],
      [{ fit: {} }, "fit.growthSteps is missing"],
      [{ repair: "yes" }, 'repair must be true or false, not "yes"'],
      [{ search: "gredy" }, 'search must be structure, greedy or nelder-mead, not "gredy"; did you mean greedy?'],
      [{ threads: NaN }, "threads must be a whole number from 1 to 256, not NaN"],
      [{ sites: [] }, "sites must be a list of length 1 or more, not a list of 0"],
      [{ sites: [[0, 0, Infinity]] }, "sites[0][2] must be a finite number, not Infinity"],
      [300, `the options must be an object with the fields ${all}, not 300`],
      [null, `the options must be an object with the fields ${all}, not null`],
      [[], `the options must be an object with the fields ${all}, not a list of 0`],
    ]
  ) assert.throws(() => checked(OPTIONS, options), new OptionError(message));
});

Deno.test("a value that is no option has a name and an error of its own", () => {
  const error = new ShapeError('sites[0][1] must be a finite number, not "2"');
  assert.throws(() => checked(listOf(POINT), [[1, "2", 3]], "sites", ShapeError), error);
});
