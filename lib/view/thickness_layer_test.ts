import assert from "node:assert/strict";
import { crossedGrooves } from "../diagram/queries/test_grooves.ts";
import { frameScene } from "./framing.ts";
import { drawLayer } from "./layers.ts";
import { withThickness } from "./thickness_layer.ts";

Deno.test("the thickness layer names the thinnest wall, where the mesh has no vertex", async () => {
  const scene = await withThickness({ title: "", input: crossedGrooves() });
  assert.match(drawLayer(scene, "thickness", frameScene(scene)).colourBar!.caption, /least 0\.4$/);
});
