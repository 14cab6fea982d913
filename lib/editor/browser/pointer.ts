/// <reference lib="dom" />
/** Clicks place and select, and a drag moves a vertex. Any other drag is left to the camera. */
import type { Simplex } from "../../geometry/medial_mesh.ts";
import { addScaled, dot, sub, type Vec3 } from "../../geometry/vector.ts";
import { find } from "../../view/browser/panel.ts";
import { joined, moved, placesOf, vertexAt, withVertex } from "../draft.ts";
import type { Ray } from "../protocol.ts";
import { swungPose } from "../swing.ts";
import type { Overlay, Pixel } from "./overlay.ts";
import { NOTHING, type Selection, type Session } from "./session.ts";

/** The pointer may slip this many pixels during a click. */
const SLIP = 4;

interface Press {
  at: Pixel;
  hasMoved: boolean;
  /** The second press of a double click is no click of its own. */
  isRepeat?: boolean;
  /** For a press on a vertex. */
  drag?: (to: Ray) => void;
}

function cursorOver(hit: Simplex | undefined, closes: boolean, isPosing: boolean): string {
  if (hit?.length === 1) return closes ? "pointer" : "move";
  return isPosing ? "grab" : hit ? "pointer" : "crosshair";
}

function toggled({ vertices, join }: Selection, v: number): Selection {
  return { vertices: join ? [v] : vertices.includes(v) ? vertices.filter((u) => u !== v) : [...vertices, v] };
}

/** Closes the chain at its first vertex if that goes round a new handle. Otherwise the user means to draw on from there. */
async function clickVertex(session: Session, v: number): Promise<void> {
  const { draft, selection: { vertices, first }, preview: { topology } } = session;
  if (v === session.loopEnd) {
    const closed = joined(draft, [v, ...vertices]);
    if ((await session.previewOf(closed)).topology.circled > topology.circled) return await session.commit(closed);
  }
  session.selection = { vertices: [v], first: v === vertices[0] ? first : undefined };
}

async function click(session: Session, overlay: Overlay, at: Pixel, adds: boolean): Promise<void> {
  const { draft, selection } = session, hit = overlay.pickAt(at);
  if (draft.pose) session.selection = hit?.length === 1 ? { vertices: hit } : NOTHING;
  else if (adds) session.selection = hit?.length === 1 ? toggled(selection, hit[0]) : selection;
  else if (hit?.length === 1) await clickVertex(session, hit[0]);
  else if (hit) session.selection = { vertices: hit, join: hit };
  else {
    const { point } = await session.call("locate", { mode: draft.mode, ray: overlay.rayAt(at) });
    const taken = point ? vertexAt(draft, point) : -1;
    if (!point) session.selection = NOTHING;
    else if (taken >= 0) await clickVertex(session, taken);
    else {
      const added = draft.points.length, { vertices } = selection;
      const first = selection.first ?? (vertices.length === 1 ? vertices[0] : added);
      await session.commit(withVertex(draft, point, vertices), { vertices: [added], first });
    }
  }
}

/** The vertex is known by its place, since a key pressed meanwhile may renumber or delete it. */
function dragOf(session: Session, near: Vec3): (to: Ray) => void {
  return session.following(async (ray: Ray): Promise<void> => {
    const { draft } = session, vertex = vertexAt(draft, near);
    if (vertex < 0) return;
    const { point } = await session.call("locate", { mode: draft.mode, ray, near });
    if (!point || vertexAt(draft, point) >= 0) return;
    const { selection } = session, isChainEnd = selection.first !== undefined && selection.vertices[0] === vertex;
    await session.show(moved(draft, vertex, point), isChainEnd ? selection : { vertices: [vertex] });
    near = point;
  });
}

/** The vertex follows the pointer at its own depth: `alone`, or swinging its limb. */
function poseDragOf(session: Session, vertex: number, alone: boolean): (to: Ray) => void {
  const { draft, preview: { radii } } = session, places = placesOf(draft);
  return session.following(async ({ origin, direction }: Ray): Promise<void> => {
    // A key pressed meanwhile may have left pose mode.
    if (!session.draft.pose) return;
    const goal = addScaled(origin, direction, dot(sub(places[vertex], origin), direction));
    const pose = alone ? places.with(vertex, goal) : swungPose(draft, radii, vertex, goal);
    await session.show({ ...draft, pose }, { vertices: [vertex] });
  });
}

export function listenToPointer(session: Session, overlay: Overlay): void {
  const canvas = find("canvas"), field = canvas.parentElement!;
  const pixelOf = ({ clientX, clientY }: PointerEvent): Pixel => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  let press: Press | undefined;

  // Heard on the way down to the canvas, so that a press on a vertex can be kept from the camera.
  field.addEventListener("pointerdown", (event: PointerEvent): void => {
    if (event.target !== canvas || event.button !== 0) return;
    if (!event.isPrimary) {
      if (press) press.hasMoved = true;
      return;
    }
    press = { at: pixelOf(event), hasMoved: false };
    const hit = overlay.pickAt(press.at);
    if (session.isWorking || hit?.length !== 1) return;
    const { pose, points } = session.draft;
    press.drag = pose ? poseDragOf(session, hit[0], event.shiftKey) : dragOf(session, points[hit[0]]);
    event.stopPropagation();
    canvas.setPointerCapture(event.pointerId);
  }, { capture: true });

  // Pointer events do not count clicks.
  canvas.addEventListener("mousedown", ({ detail }: MouseEvent): void => {
    if (press) press.isRepeat = detail > 1;
  });

  canvas.addEventListener("pointermove", (event: PointerEvent): void => {
    if (!event.isPrimary) return;
    const [x, y] = pixelOf(event);
    if (press) {
      press.hasMoved ||= Math.hypot(x - press.at[0], y - press.at[1]) > SLIP;
      if (press.hasMoved) press.drag?.(overlay.rayAt([x, y]));
      overlay.drawBands();
    } else {
      const hit = overlay.pickAt([x, y]);
      const closes = hit?.length === 1 && hit[0] === session.loopEnd;
      canvas.style.cursor = cursorOver(hit, closes, session.draft.pose !== undefined);
      overlay.drawBands((hit && !closes) || event.shiftKey || event.buttons ? undefined : [x, y]);
    }
  });
  canvas.addEventListener("pointerleave", (): void => overlay.drawBands());

  const release = ({ isPrimary, type, shiftKey }: PointerEvent): void => {
    if (!press || !isPrimary) return;
    const { at, hasMoved, isRepeat, drag } = press;
    press = undefined;
    if (hasMoved && drag) session.endStream();
    else if (!hasMoved && !isRepeat && type === "pointerup") session.edit(() => click(session, overlay, at, shiftKey));
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
}
