/** What the page and the server say to each other. */
import type { Progress } from "../base/progress.ts";
import type { Errors } from "../diagram/metrics.ts";
import type { Simplex } from "../geometry/medial_mesh.ts";
import type { Vec3 } from "../geometry/vector.ts";
import type { Part, View } from "../view/drawing.ts";
import type { Draft } from "./draft.ts";

/** A surface in the view's coordinates, in which the shape fits the unit ball. */
type Surface = Pick<Part, "positions" | "triangles">;

/** The shape as the page draws it. */
export interface Backdrop {
  view: View;
  /** From the mesh's coordinates to the view's: a 4 × 4 matrix, by columns. */
  toView: number[];
  /** The mesh, cut finely enough to be coloured by vertex. */
  surface: Surface;
  /** The coverage sample nearest to each vertex of `surface`, and the vertex nearest to each sample. */
  sampleOfVertex: Uint32Array;
  vertexOfSample: Uint32Array;
}

/** What the page needs to start. */
export interface Opening extends Backdrop {
  title: string;
  /** A hash of the mesh and the opened diagram. Work is stored under it, and the address and calls carry it. */
  id: string;
  first: Draft;
  /** Where files are written. Without one they are downloads. */
  folder?: string;
}

export interface Topology {
  /** Pieces, loops and closed sheets; and the shape's parts, handles and cavities. */
  skeleton: number[];
  shape: number[];
  /** How many of the handles the loops go round. */
  circled: number;
  matches: boolean;
}

/** All that the page shows of a draft. */
export interface Preview {
  /** The draft, with its sites moved onto vertices of the medial axis. */
  draft: Draft;
  /** Its skeleton, as a draft by hand whose first points are the draft's. */
  skeleton: Draft;
  /** The radius at each of its vertices. */
  radii: number[];
  /** The vertices, edges and faces that leave the shape or are degenerate. They get no primitive. */
  outside: Simplex[];
  /** A key stands for a surface, which is left out if the page has it already. A pose has one, the union. */
  primitives: { element: Simplex; key: string; surface?: Surface }[];
  /** The samples that the saved diagram will not cover, and the share of the area that the others stand for. */
  uncovered: Uint32Array;
  coverage: number;
  topology: Topology;
  /** Whether the primitives are live fits, refined, or those of the opened file. */
  state: "fitted" | "refined" | "opened";
  errors?: Errors;
  warnings: string[];
}

export interface Ray {
  origin: Vec3;
  direction: Vec3;
}

/** A draft that a search made, and a line for the user on what it did. */
export interface Outcome {
  draft: Draft;
  note: string;
}

export interface Calls {
  preview(input: { draft: Draft; known: string[] }): Preview;
  /** The point of the medial axis under a ray, or else the one nearest to `near`; with neither, none. */
  locate(input: { mode: Draft["mode"]; ray?: Ray; near?: Vec3 }): { point?: Vec3 };
  suggest(input: { draft: Draft }): Outcome;
  optimise(input: { draft: Draft }): Outcome;
  refine(input: { draft: Draft }): Record<string, never>;
  /** `format` is `msd`, `rig` or a mesh format. Gives the path written, or the address of a download. */
  save(input: { draft: Draft; format: string }): { name: string; address?: string; warnings: string[] };
}

export type Input<Name extends keyof Calls> = Parameters<Calls[Name]>[0];
export type Output<Name extends keyof Calls> = ReturnType<Calls[Name]>;

/** A reply is lines of JSON: any progress, then an error or the packed output. */
export type ReplyLine = { progress: Progress } | { error: string } | { output: string };
