/** Scenes and pixel checks for the tests of this folder. */
import { decode } from "fast-png";
import { BoxGeometry, type BufferGeometry, CapsuleGeometry, Quaternion, SphereGeometry, Vector3 } from "three";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import type { Scene } from "./scene.ts";

export function meshOf(geometry: BufferGeometry): Mesh {
  return {
    positions: new Float64Array(geometry.getAttribute("position").array),
    triangles: new Uint32Array(geometry.index!.array),
  };
}

export const box = (x: number, y: number, z: number): Mesh => meshOf(new BoxGeometry(x, y, z));

/** A paddle with every layer: a round blade around one face, and a handle of one edge. */
export function paddle(
  move: (x: number) => number = (x: number): number => x,
): Required<Omit<Scene, "cells" | "parts" | "thickness" | "ghost" | "view" | "extent">> {
  const joints = Float64Array.of(-3, 0, 0, 0, 0, 0, 1.8, 1, 0, 1.8, -1, 0);
  const skeleton: MedialMesh = {
    positions: joints,
    radii: Float64Array.of(0.4, 0.4, 0.3, 0.3),
    edges: Uint32Array.of(0, 1, 1, 2, 2, 3, 1, 3),
    faces: Uint32Array.of(1, 2, 3),
  };
  const ball = (centre: Vec3): Mesh => meshOf(new SphereGeometry(0.4, 24, 16).translate(...centre));
  const sideways = new Quaternion().setFromUnitVectors(new Vector3(0, 1, 0), new Vector3(1, 0, 0));
  const handle = meshOf(new CapsuleGeometry(0.3, 3, 8, 24).applyQuaternion(sideways).translate(-1.5, 0, 0));
  const blade = meshOf(new SphereGeometry(1, 48, 32).scale(1.6, 1.6, 0.35).translate(1.3, 0, 0));
  const solids = [0, 1, 2, 3].map((v) => ball(pointAt(joints, v))).concat(handle, blade);
  const input = joinMeshes([solids[0], handle, blade]);
  const moved = <T extends { positions: Float64Array }>(shape: T): T => ({
    ...shape,
    positions: shape.positions.map(move),
  });
  return {
    title: "paddle",
    input: moved(input),
    medialAxis: moved({ ...skeleton, positions: joints.map((x) => 1.1 * x) }),
    skeleton: moved(skeleton),
    primitives: elementsOf(skeleton).map((element, i) => ({ ...moved(solids[i]), element })),
    reconstruction: moved(joinMeshes(solids)),
    errors: new Float64Array(input.positions.length / 3).map((_, v) => 10 ** (0.8 * input.positions[3 * v] - 1.5)),
    facts: { vertices: "4", edges: "1", faces: "1" },
  };
}

export const HOSTILE = `</title></script><!--"'><b>&amp; $& é`;

type ColourTest = (r: number, g: number, b: number) => boolean;

export const RED: ColourTest = (r, g, b) => r > 2 * g && r > 2 * b;
export const GREEN: ColourTest = (r, g, b) => g > r + 25 && g > b + 10;
export const BLUE: ColourTest = (r, g, b) => b > r + 60 && b > g + 30;
export const YELLOW: ColourTest = (r, g, b) => r > b + 70 && g > b + 50;
export const INKED: ColourTest = (r, g, b) => r + g + b < 3 * 255;

/** The pixels of a PNG that pass `test`, row by row. */
export function pixelsWhere(png: Uint8Array, test: ColourTest): { x: number; y: number }[] {
  const { width, height, channels, data } = decode(png), found = [];
  for (let i = 0; i < width * height; i++) {
    if (!test(data[channels * i], data[channels * i + 1], data[channels * i + 2])) continue;
    found.push({ x: i % width, y: Math.floor(i / width) });
  }
  return found;
}
