/** Pictures of an optimisation problem and of its shapes, all at one scale. */
import { BoxGeometry, type BufferGeometry, CylinderGeometry, Quaternion, SphereGeometry, Vector3 } from "three";
import type { Box } from "../../lib/applications/optimization/grid.ts";
import type { Load, ShapeProblem } from "../../lib/applications/optimization/problem.ts";
import { joinMeshes, type Mesh } from "../../lib/geometry/mesh.ts";
import { add, addScaled, distance, lerp, scale, sub, unit, type Vec3 } from "../../lib/geometry/vector.ts";
import { COLOURS, type Rgb } from "../../lib/view/palette.ts";
import type { Panel } from "../../lib/view/picture.ts";

type Part = Mesh & { name: string; colour: Rgb };

const SUPPORT: Rgb = [84, 88, 98], LOAD: Rgb = [240, 150, 30];

const meshOf = (geometry: BufferGeometry): Mesh => ({
  positions: new Float64Array(geometry.getAttribute("position").array),
  triangles: new Uint32Array(geometry.index!.array),
});

function rod(from: Vec3, to: Vec3, radius: number, endRadius: number = radius): Mesh {
  const turn = new Quaternion().setFromUnitVectors(new Vector3(0, 1, 0), new Vector3(...unit(sub(to, from))));
  const cylinder = new CylinderGeometry(endRadius, radius, distance(from, to), 16);
  return meshOf(cylinder.applyQuaternion(turn).translate(...lerp(from, to, 0.5)));
}

function slab({ min, max }: Box, thickness: number): Mesh {
  const sides = sub(max, min).map((side) => Math.max(side, thickness));
  return meshOf(new BoxGeometry(...sides).translate(...lerp(min, max, 0.5)));
}

/** It ends at the middle of the load's box. */
function arrow({ min, max, force }: Load, length: number): Mesh {
  const tip = lerp(min, max, 0.5), back = (share: number): Vec3 => addScaled(tip, unit(force), -share * length);
  return joinMeshes([rod(back(1), back(0.4), length / 24), rod(back(0.4), tip, length / 9, 0)]);
}

function outline({ min, max }: Box, radius: number): Mesh {
  const corner = (c: number): Vec3 => min.map((x, k) => c >> k & 1 ? max[k] : x) as Vec3;
  const sides = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((c) =>
    [1, 2, 4].filter((bit) => !(c & bit)).map((bit) => [c, c | bit])
  );
  return joinMeshes(sides.map(([a, b]) => rod(corner(a), corner(b), radius)));
}

const sizeOf = ({ grid, voxelSize = 1 }: ShapeProblem): number => voxelSize * Math.max(...grid);

function panelOf(title: string, problem: ShapeProblem, parts: Part[]): Panel {
  const { grid, voxelSize = 1, origin = [0, 0, 0], supports, loads } = problem, size = sizeOf(problem);
  const domain = { min: origin, max: add(origin, scale(grid, voxelSize)) };
  const setting: Part[] = [
    { name: "box", colour: COLOURS.input, ...outline(domain, size / 500) },
    { name: "supports", colour: SUPPORT, ...joinMeshes(supports.map((box) => slab(box, size / 80))) },
    { name: "loads", colour: LOAD, ...joinMeshes(loads.map((load) => arrow(load, size / 4))) },
  ];
  return { scene: { title, parts: [...setting, ...parts], view: { front: [0, 0, 1], up: [0, 1, 0] } } };
}

export function graphPanel(title: string, problem: ShapeProblem): Panel {
  const { vertices, edges } = problem, radius = sizeOf(problem) / 50;
  const balls = vertices.map((p) => meshOf(new SphereGeometry(radius, 20, 14).translate(...p)));
  const sticks = edges.map(([a, b]) => rod(vertices[a], vertices[b], 0.45 * radius));
  return panelOf(title, problem, [
    { name: "vertices", colour: COLOURS.vertex, ...joinMeshes(balls) },
    { name: "edges", colour: COLOURS.edge, ...joinMeshes(sticks) },
  ]);
}

export function shapePanel(title: string, problem: ShapeProblem, mesh: Mesh): Panel {
  return panelOf(title, problem, [{ name: "shape", colour: COLOURS.reconstruction, ...mesh }]);
}
