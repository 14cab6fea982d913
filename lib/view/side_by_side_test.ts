import assert from "node:assert/strict";
import { decode } from "fast-png";
import { box } from "../geometry/test_shapes.ts";
import { printSizeOf } from "./print_size.ts";
import { renderSideBySide } from "./side_by_side.ts";

Deno.test("the colour bar fits the errors, and a failed method leaves its panel blank", () => {
  const input = box(), size = printSizeOf({ width: 100, dpi: 72 });
  const picture = (scale: number) => {
    const scenes = [1, 100].map((error) => ({ title: "", input, errors: new Float64Array(8).fill(scale * error) }));
    return decode(
      renderSideBySide(["a", "b", "c"], [{ name: "box", scenes: [...scenes, { title: "" }] }], "error", size),
    );
  };
  const middles = ({ width, data }) =>
    [1, 3, 5].map((k) => 3 * (60 * width + Math.round(k * width / 6))).map((at) => [...data.subarray(at, at + 3)]);
  const [least, most, failed] = middles(picture(0.1));
  assert.ok(least[1] > 120 && least[1] < 250 && most[1] < 30, `${least} ${most}`);
  assert.deepEqual(failed, [255, 255, 255]);
  assert.deepEqual(middles(picture(0.001)), [least, most, failed]);
});
