/** A scene made ready to draw: plain float32 data in the unit ball. The rasteriser and the browser both take this. */
import type { Rgb } from "./palette.ts";
import type { Layer } from "./scene.ts";

export interface Part {
  positions: Float32Array;
  triangles: Uint32Array;
  /** One colour, or the stops that `shades` run through. */
  ramp: readonly Rgb[];
  /** For each vertex, its place on the ramp, from 0 to 1. */
  shades?: Float32Array;
  /** A sheet has no outside, so it is lit triangle by triangle. */
  sheet?: boolean;
  /** A shift towards the eye, which decides what is in front where surfaces coincide. */
  lift?: number;
  /** The name of the skeleton element that this part stands for. */
  element?: string;
}

export interface ColourBar {
  caption: string;
  ramp: readonly Rgb[];
  /** Evenly spaced from one end to the other. */
  ticks: readonly string[];
}

export interface DrawnLayer {
  name: Layer;
  parts: Part[];
  colourBar?: ColourBar;
}

/** An orthographic camera that looks at the origin, with +y up. */
export interface View {
  /** The unit vector towards the eye. */
  eye: [number, number, number];
  /** Half the extent of the scene on the screen. */
  halfWidth: number;
  halfHeight: number;
}

/** Everything that the viewer page holds. */
export interface Drawing {
  title: string;
  facts: Record<string, string>;
  view: View;
  layers: DrawnLayer[];
  /** The layer shown at the start. */
  first: Layer;
  /** Whether the input starts see-through round it. */
  ghost: boolean;
}

/** Pixels per unit at which the scene fills a screen, less a margin. */
export function fittingScale(view: View, width: number, height: number): number {
  return 0.46 * Math.min(width / view.halfWidth, height / view.halfHeight);
}

/** These lie inside the shape, so a surface around them is drawn see-through. */
export const isInner = (layer: Layer): boolean => layer === "skeleton" || layer === "medialAxis" || layer === "cells";
