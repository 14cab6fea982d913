/**
 * The simplex that Nelder–Mead starts from, which the paper leaves open. A step off the axis is projected away, and
 * one step length cannot suit both a finger and a trunk. So each site steps along its own cell, as far as that extends.
 * No step aims at the centroid: that would do the centrality term's work even when its weight is zero.
 */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { norm, pointAt, scale, sub, type Vec3 } from "../../geometry/vector.ts";
import type { Frame } from "../../numerics/simplex_method.ts";
import type { Evaluation } from "./paper_energy.ts";

/** A cell narrower than this share of its length is a curve, and a step across it would be wasted. */
const LEAST_WIDTH = 0.1;

/** The one or two main directions of some offsets, each as long as their root mean square along it. */
function mainSpreads(offsets: Vec3[]): Vec3[] {
  const rows = new Matrix(offsets), moments = rows.transpose().mmul(rows).div(offsets.length);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(moments, { assumeSymmetric: true });
  // Eigenvalues come in rising order.
  const spreads = [2, 1].map((k) =>
    scale(eigenvectorMatrix.getColumn(k) as Vec3, Math.sqrt(Math.max(0, realEigenvalues[k])))
  );
  return spreads.filter((spread) => norm(spread) > LEAST_WIDTH * norm(spreads[0]));
}

/** The frame of the sites after the first `frozen`: each one's step along its cell, then each one's step across. */
export function siteFrame(positions: Float64Array, { sites, vertices, cells }: Evaluation, frozen: number): Frame {
  const free = sites.slice(frozen), members = Map.groupBy(cells.order, (v) => cells.site[v]);
  const spreads = free.map((site, k) => {
    const cell = members.get(vertices[frozen + k])!;
    return mainSpreads(cell.map((v) => sub(pointAt(positions, v), site)));
  });
  const edgeOf = (moving: number, step: Vec3): number[] => free.flatMap((_, k) => k === moving ? step : [0, 0, 0]);
  const edgesOfRank = (rank: number): number[][] =>
    spreads.flatMap((steps, k) => steps[rank] ? [edgeOf(k, steps[rank])] : []);
  return { origin: free.flat(), edges: [...edgesOfRank(0), ...edgesOfRank(1)] };
}
