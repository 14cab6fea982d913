import assert from "node:assert/strict";
import { OptionError } from "../base/errors.ts";
import { box, torus } from "../geometry/test_shapes.ts";
import { budgetWarnings, fitBudget, meetsBudget } from "./budget.ts";
import { methodNamed } from "./methods.ts";
import { Stages } from "./stages.ts";

/** A made-up method, whose result is its count of elements and which warns of each trial. */
async function fit(elementsAt: (size: number, seed: number) => number, budget: number) {
  const stages = new Stages(),
    family = (size: number, own: Stages) => {
      own.warnings.push(`size ${size}`);
      return Promise.resolve(elementsAt(size, own.seed));
    };
  const sizes = { first: budget / 2.5, least: 1, most: 1000 };
  const d = await fitBudget({ prepare: () => Promise.resolve(family), elements: (d) => d, ...sizes }, budget, stages);
  return { d, warnings: stages.warnings };
}

Deno.test("every budget from 15 to 400 is met if any size meets it, also where elements grow unevenly", async () => {
  const growths = [(n: number) => n, (n: number) => 2 * n - 1, (n: number) => Math.round(n ** 1.3 + Math.sin(n))];
  for (const growth of growths) {
    for (let budget = 15; budget <= 400; budget++) {
      const { d } = await fit(growth, budget), meets = (d: number) => d <= budget && d >= 0.9 * budget;
      assert.equal(
        meets(d),
        Array.from({ length: 400 }, (_, n) => growth(n + 1)).some(meets),
        `${growth} gave ${d} for ${budget}`,
      );
    }
  }
});

Deno.test("a jump across the budget is tried at other seeds, and only the chosen trial's warnings stay", async () => {
  assert.deepEqual(await fit((n, seed) => 5 * n + seed, 18), { d: 17, warnings: ["size 3"] });
});

Deno.test("a budget that cannot be met gives the nearest result, from below if there is one", async () => {
  assert.equal((await fit((n) => 10 * n, 19)).d, 10);
  assert.equal((await fit((n) => Math.max(n, 40), 15)).d, 40);
  assert.equal((await fit((n) => Math.min(n, 7), 400)).d, 7);
  assert.deepEqual([17, 18, 20, 21].map((d) => meetsBudget(d, 20)), [false, true, true, false]);
  assert.match(budgetWarnings(17, 20)[0], /17 elements, more than 10% under/);
});

Deno.test("a method with no size says that it missed the budget, and takes no count of vertices", async () => {
  const found = await methodNamed("ls", { budget: 15 }).findSkeleton!(torus(0.2, 24, 6));
  assert.match(found.warnings!.join(), /cannot meet the budget of 15 .* over it/);
  assert.equal(found.reconstruction, undefined);
  assert.throws(() => methodNamed("ls", { vertices: 15 }), OptionError);
  assert.throws(() => methodNamed("qmat", { vertices: 15, budget: 30 }), OptionError);
  await assert.rejects(methodNamed("qmat", { budget: 0 }).run(box()), OptionError);
});
