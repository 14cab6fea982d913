import { CylinderGeometry } from "three/src/geometries/CylinderGeometry.js";
import { SphereGeometry } from "three/src/geometries/SphereGeometry.js";
import { simplices } from "../geometry/medial_mesh.ts";
import { lerp, pointAt } from "../geometry/vector.ts";
import type { VoronoiCells } from "../pipeline/sites.ts";
import type { Part } from "./drawing.ts";
import { COLOURS, distinctColour } from "./palette.ts";
import { ball, join, type Solid, stick, templateOf, wiresOf } from "./solids.ts";

/** A colour for each cell, and a ball at each site. A corner's cell takes its third of a face, or half of an edge. */
export function cellParts({ axis, sites, cells }: VoronoiCells, positions: Float32Array): Part[] {
  const wire = templateOf(new CylinderGeometry(1, 1, 1, 6, 1, true)), dot = templateOf(new SphereGeometry(1, 16, 12));
  const shares = [...wiresOf(axis, positions), ...simplices(axis.faces, 3)].flatMap((s) =>
    s.map((v, k): { cell: number; solid: Solid } => {
      const [a, b, c] = s.map((_, i) => pointAt(positions, s[(k + i) % s.length])), middle = lerp(a, b, 0.5);
      if (!c) return { cell: cells[v], solid: stick(wire, a, middle, 0.008) };
      const corners = Float32Array.of(...a, ...middle, ...lerp(middle, c, 1 / 3), ...lerp(a, c, 0.5));
      return { cell: cells[v], solid: { positions: corners, triangles: Uint32Array.of(0, 1, 2, 0, 2, 3) } };
    })
  );
  const regions = [...Map.groupBy(shares, ({ cell }) => cell)].map(([cell, list]): Part => ({
    ...join(list.map(({ solid }) => solid)),
    ramp: [cell < 0 ? COLOURS.input : distinctColour(cell)],
    sheet: true,
    element: cell < 0 ? undefined : `cell ${cell}`,
  }));
  const balls = Array.from(sites, (v): Part => ({
    ...ball(dot, pointAt(positions, v), 0.021),
    ramp: [COLOURS.site],
    element: `cell ${cells[v]}`,
  }));
  return [...regions, ...balls];
}
