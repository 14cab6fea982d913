/** The editor's geometry. The page holds the user's work; this holds the shape and some caches. */
import { parse } from "node:path";
import { LRUCache } from "lru-cache";
import { SkinnedDiagram } from "../applications/posing/pose_diagram.ts";
import { outsideOf } from "../applications/posing/posed_solid.ts";
import { type ThreadOptions, threadsOf } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";
import { checkpointFor, type Control } from "../base/progress.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";
import { checkPose } from "../diagram/pose/check_pose.ts";
import { encodeRig } from "../diagram/pose/rig.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { encodeMesh, MESH_FORMATS } from "../io/write_mesh.ts";
import { computeMedialAxis } from "../medial/medial_axis.ts";
import { settingsOf } from "../pipeline/options.ts";
import { buildPool } from "../pipeline/tasks.ts";
import { coveredShare } from "../search/energy.ts";
import { uncoveredSamples } from "../search/gap_error.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";
import { frameScene, type Framing } from "../view/framing.ts";
import { backdropOf } from "./backdrop.ts";
import { digest } from "./digest.ts";
import { atRest, type Draft, draftKey, draftOf, isSameDraft } from "./draft.ts";
import { type Finished, refineDraft } from "./finish.ts";
import { LiveFits } from "./live_fits.ts";
import { checkOpened } from "./opened.ts";
import { optimise } from "./optimise.ts";
import { Placement } from "./placement.ts";
import type { Input, Opening, Outcome, Output, Preview } from "./protocol.ts";
import { suggestPoint } from "./suggest.ts";
import { checkFolder, writeNew } from "./write_new.ts";

interface EditorOptions extends ThreadOptions {
  /** A saved diagram of the mesh to start from. Default: an empty skeleton. */
  diagram?: Diagram;
  /** The only place where files are written. Default: nowhere, and the page downloads them. */
  folder?: string;
}

interface SavedFile {
  stem: string;
  extension: string;
  bytes: Uint8Array;
  warnings: string[];
}

/** Refined diagrams and downloads are as large as the mesh, so few are kept. */
const REMEMBERED_RESULTS = 4;
const DEFAULTS = settingsOf({});

export class Editor {
  readonly opening: Opening;
  /** Files for the page to fetch, by their address. */
  readonly downloads: LRUCache<string, Uint8Array> = new LRUCache({ max: REMEMBERED_RESULTS });
  private readonly live: LiveFits;
  private readonly placement: Placement;
  private readonly framing: Framing;
  private readonly refined = new LRUCache<string, Finished>({ max: REMEMBERED_RESULTS });
  private readonly coverCounts = new WeakMap<Diagram, Int32Array>();
  private readonly skinnedDiagrams = new WeakMap<Diagram, SkinnedDiagram>();

  private constructor(
    domain: MedialDomain,
    private readonly source: { mesh: Mesh; path: string },
    private readonly threads: number,
    folder?: string,
    private readonly opened?: Finished,
  ) {
    const { mesh } = domain.solid, { w } = DEFAULTS.fit, diagram = opened?.diagram, title = parse(source.path).name;
    this.live = new LiveFits(domain, DEFAULTS.seed);
    this.placement = new Placement(domain);
    this.framing = frameScene({ title, input: mesh });
    const { positions, edges, faces } = diagram?.skeleton ?? {};
    this.opening = {
      ...backdropOf(domain.solid, this.live.samples, this.framing),
      title,
      id: digest(...[mesh.positions, mesh.triangles, positions, edges, faces].filter((array) => array !== undefined)),
      first: diagram ? draftOf(diagram.skeleton, w) : { mode: "hand", points: [], joins: [], w },
      folder,
    };
  }

  /** Computes the medial axis, which takes some seconds. Files are named after `name`, the mesh's path. */
  static async open(mesh: Mesh, name: string, options: EditorOptions = {}): Promise<Editor> {
    const { diagram, folder } = options, threads = threadsOf(options), solid = solidOf(mesh);
    if (folder !== undefined) await checkFolder(folder);
    const opened = diagram && checkOpened(solid, diagram), checkpoint = checkpointFor("medial", options);
    const axis = await computeMedialAxis(solid, DEFAULTS.seed, checkpoint);
    await checkpoint(1);
    return new Editor(new MedialDomain(solid, axis), { mesh, path: name }, threads, folder, opened);
  }

  private finishedOf(draft: Draft): Finished | undefined {
    return this.refined.get(draftKey(draft)) ?? (isSameDraft(draft, this.opening.first) ? this.opened : undefined);
  }

  /** Refines first, unless the draft is refined already or is the opened diagram untouched. */
  private async finish(draft: Draft, control: Control): Promise<Finished> {
    return this.finishedOf(atRest(draft)) ?? await this.refine({ draft: atRest(draft) }, control);
  }

  private async unionOf({ diagram, reconstruction }: Finished, control: Control): Promise<Mesh> {
    return reconstruction ?? await reconstruct(diagram, control);
  }

  private async skinnedOf(draft: Draft, control: Control): Promise<SkinnedDiagram> {
    const finished = await this.finish(draft, control), { diagram } = finished;
    const skinned = this.skinnedDiagrams.get(diagram) ??
      await SkinnedDiagram.of(diagram, await this.unionOf(finished, control), checkpointFor("pose", control));
    this.skinnedDiagrams.set(diagram, skinned);
    return skinned;
  }

  async preview({ draft, known }: Input<"preview">, control: Control = {}): Promise<Preview> {
    if (!draft.pose) return await this.previewAtRest(draft, control, known);
    const skinned = await this.skinnedOf(draft, control), rest = await this.previewAtRest(atRest(draft), control);
    const { positions, triangles } = skinned.surfaceAt(checkPose(skinned.diagram.skeleton, draft.pose.flat()));
    const surface = { positions: this.framing.place(positions), triangles };
    return {
      ...rest,
      draft,
      skeleton: { ...rest.skeleton, points: draft.pose },
      primitives: [{ element: [], key: digest(positions), surface }],
    };
  }

  /** Without `known`, the primitives are left out. */
  private async previewAtRest(given: Draft, control: Control, known?: readonly string[]): Promise<Preview> {
    const { live, framing } = this, held = new Set(known);
    const fitting = await live.fit(given, checkpointFor("fit", control));
    const { draft, skeleton, outside, topology, fits } = fitting, finished = this.finishedOf(draft);
    const counts = finished
      ? this.coverCounts.getOrInsertComputed(finished.diagram, ({ primitives }) => live.countsOn(primitives))
      : fitting.counts;
    const shown = !known
      ? []
      : finished?.diagram.primitives.map((mesh) => ({ ...mesh, mesh, key: digest(mesh.positions) })) ?? fits;
    return {
      draft,
      skeleton: draftOf(skeleton, draft.w),
      radii: [...skeleton.radii],
      outside,
      primitives: shown.map(({ element, key, mesh: { positions, triangles } }) => ({
        element,
        key,
        surface: held.has(key) ? undefined : { positions: framing.place(positions), triangles },
      })),
      uncovered: Uint32Array.from(uncoveredSamples(counts)),
      coverage: Math.max(0, coveredShare(live.coverageAt(draft.w), counts)),
      topology,
      state: finished?.state ?? "fitted",
      errors: finished?.errors,
      warnings: finished?.warnings ?? [],
    };
  }

  locate(input: Input<"locate">): Output<"locate"> {
    return { point: this.placement.locate(input) };
  }

  suggest({ draft }: Input<"suggest">, control: Control = {}): Promise<Outcome> {
    return suggestPoint(this.live, draft, checkpointFor("search", control));
  }

  optimise({ draft }: Input<"optimise">, control: Control = {}): Promise<Outcome> {
    return optimise(this.live, draft, checkpointFor("search", control));
  }

  /** Later previews of this draft show the refined primitives. */
  async refine({ draft }: Input<"refine">, control: Control = {}): Promise<Finished> {
    const { live, refined } = this, inspected = live.inspect(draft), key = draftKey(inspected.draft);
    const known = refined.get(key);
    if (known) return known;
    using pool = buildPool(this.threads, control.signal);
    const finished = await refineDraft(live.domain.solid, inspected, pool, control);
    refined.set(key, finished);
    return finished;
  }

  private async encode(draft: Draft, format: string, control: Control): Promise<SavedFile> {
    const { title } = this.opening, meshFormat = MESH_FORMATS.find((known) => known === format);
    if (format === "rig") {
      const { skeleton } = (await this.finish(draft, control)).diagram, { mesh, path: model } = this.source;
      return { stem: `${title}-rig`, extension: "glb", ...await encodeRig(mesh, skeleton, { model, ...control }) };
    }
    if (!meshFormat && format !== "msd") {
      throw new OptionError(`the format must be msd, ${MESH_FORMATS.join(", ")} or rig`);
    }
    const finished = await this.finish(draft, control), stem = draft.pose ? `${title}-posed` : title;
    const pose = draft.pose && checkPose(finished.diagram.skeleton, draft.pose.flat());
    const skinned = pose && await this.skinnedOf(draft, control);
    if (meshFormat) {
      const mesh = await (skinned ? outsideOf(skinned.surfaceAt(pose), control) : this.unionOf(finished, control));
      const bytes = await encodeMesh(mesh, meshFormat);
      return { stem: `${stem}-reconstruction`, extension: format, bytes, warnings: [] };
    }
    // The warnings of refinement are in view already.
    const posed = await skinned?.pose(pose!, { ...control, threads: this.threads });
    return {
      stem,
      extension: format,
      bytes: encodeDiagram((posed ?? finished).diagram),
      warnings: posed?.warnings ?? [],
    };
  }

  async save({ draft, format }: Input<"save">, control: Control = {}): Promise<Output<"save">> {
    const { folder } = this.opening, { stem, extension, bytes, warnings } = await this.encode(draft, format, control);
    control.signal?.throwIfAborted();
    if (folder !== undefined) return { name: await writeNew(folder, stem, extension, bytes), warnings };
    const address = `/downloads/${crypto.randomUUID()}`;
    this.downloads.set(address, bytes);
    return { name: `${stem}.${extension}`, address, warnings };
  }
}
