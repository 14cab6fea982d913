/// <reference lib="dom" />
/** The user's work: its history, what is shown and selected, and the queue of actions that change it. */
import type { Progress } from "../../base/progress.ts";
import type { Simplex } from "../../geometry/medial_mesh.ts";
import { find } from "../../view/browser/panel.ts";
import { type Draft, isSameDraft, joined } from "../draft.ts";
import { type History, historyOf, recorded, restoreHistory, storeHistory } from "../history.ts";
import type { Calls, Input, Opening, Output, Preview } from "../protocol.ts";
import { call, ServerError } from "./client.ts";
import { hideProgress, notify, sentence, showProgress } from "./notices.ts";

/** Some vertices in the order they were clicked; or one edge or face, and its vertices. */
export interface Selection {
  vertices: readonly number[];
  join?: Simplex;
  /** While a chain is being drawn, the vertex that it began at. */
  first?: number;
}

export const NOTHING: Selection = { vertices: [] };
/** Browsers give a site about five million characters, which all meshes share. */
const STORED_CHARACTERS = 250_000;
/** Quicker work shows no progress bar, which would only flicker. */
const PATIENT_MILLISECONDS = 400;

export class Session {
  readonly opening: Opening;
  /** During a drag this runs ahead of the history. */
  preview!: Preview;
  history: History;
  selection = NOTHING;
  /** Whether a long job runs, during which edits are not taken. */
  isWorking = false;
  onChange = (): void => {};
  readonly #key: string;
  /** What was selected when each draft of the history was left, so that a chain goes on after Undo. */
  readonly #selections = new WeakMap<Draft, Selection>();
  /** While the server does not answer, the notice that says so stays. */
  #isCutOff = false;
  #queue = Promise.resolve();
  #waiting = 0;
  #current = new AbortController();
  #startedAt = 0;

  constructor(opening: Opening) {
    this.opening = opening;
    this.#key = `msd-editor-${opening.id}`;
    this.history = historyOf(opening.first);
  }

  get draft(): Draft {
    return this.preview.draft;
  }

  /** The vertex on which a click may close the chain being drawn, while the shape has a handle that needs a loop. */
  get loopEnd(): number | undefined {
    const { preview: { draft, topology }, selection: { vertices: [last], first } } = this;
    const isOpen = first !== undefined && first !== last &&
      joined(draft, [first, last]).joins.length > draft.joins.length;
    return isOpen && topology.circled < topology.shape[1] ? first : undefined;
  }

  /** Shows the stored work or else the first draft, and from then on follows what other tabs store. */
  async start(): Promise<void> {
    await this.goTo(this.#stored() ?? this.history, false);
    hideProgress();
    if (this.history.drafts.length > 1) notify("Your work is back as you left it. To begin again, press “Start over”.");
    addEventListener("storage", ({ key }: StorageEvent): void => {
      if (key === this.#key) this.#enqueue(() => this.goTo(this.#stored() ?? this.history, false));
    });
  }

  #stored(): History | undefined {
    try {
      const text = localStorage.getItem(this.#key);
      return text === null ? undefined : restoreHistory(text);
    } catch {
      notify("The work that this browser kept could not be read.", "fault");
    }
  }

  #store(): void {
    const stores = (room: number): boolean => {
      try {
        localStorage.setItem(this.#key, storeHistory(this.history, room));
        return true;
      } catch {
        return false;
      }
    };
    const isKept = [STORED_CHARACTERS, 0].some(stores);
    find("#unkept").hidden = isKept;
    onbeforeunload = isKept ? null : (event: Event): void => event.preventDefault();
  }

  /** Actions run one after another, so each sees what the one before did. */
  #enqueue(action: () => void | Promise<void>): void {
    this.#waiting++;
    document.body.ariaBusy = "true";
    this.#queue = this.#queue.then(async (): Promise<void> => {
      const { signal } = this.#current = new AbortController();
      this.#startedAt = performance.now();
      try {
        await action();
      } catch (error) {
        this.#isCutOff ||= error instanceof ServerError;
        if (signal.aborted) notify("Cancelled.");
        else notify(sentence((error as Error).message), "fault");
      }
      hideProgress();
      this.onChange();
      if (--this.#waiting === 0) document.body.ariaBusy = "false";
    });
  }

  edit(action: () => void | Promise<void>): void {
    if (this.isWorking) return;
    this.#enqueue((): void | Promise<void> => {
      if (!this.#isCutOff) notify("");
      return action();
    });
  }

  /** An action that takes seconds. */
  work(action: () => Promise<void>): void {
    this.edit(async (): Promise<void> => {
      showProgress();
      this.onChange();
      await action().finally(() => this.isWorking = false);
    });
    this.isWorking = true;
  }

  /** Returns a function for a stream of changes, such as a drag. While one is being shown, only the latest waits. */
  following<T>(action: (latest: T) => Promise<void>): (value: T) => void {
    let waiting: { value: T } | undefined;
    return (value): void => {
      if (waiting) waiting.value = value;
      else if (!this.isWorking) {
        const turn = waiting = { value };
        this.edit((): Promise<void> => {
          waiting = undefined;
          return action(turn.value);
        });
      }
    };
  }

  /** Ends such a stream with one step in the history. Any notice of its changes stays. */
  endStream(): void {
    if (!this.isWorking) this.#enqueue((): void => this.#keep());
  }

  cancel(): void {
    this.#current.abort();
  }

  async call<Name extends keyof Calls>(name: Name, input: Input<Name>): Promise<Output<Name>> {
    const onProgress = (progress: Progress): void => {
      if (this.isWorking || performance.now() - this.#startedAt > PATIENT_MILLISECONDS) showProgress(progress);
    };
    const output = await call(this.opening.id, name, input, { signal: this.#current.signal, onProgress });
    if (this.#isCutOff) notify("");
    this.#isCutOff = false;
    return output;
  }

  /** Fits a draft without showing it. */
  previewOf(draft: Draft): Promise<Preview> {
    return this.call("preview", { draft, known: this.preview?.primitives.map(({ key }) => key) ?? [] });
  }

  /** Fits and shows a draft, without a step in the history. */
  async show(draft: Draft, selection: Selection = this.selection): Promise<void> {
    const present = this.history.drafts[this.history.at];
    if (this.preview && isSameDraft(this.draft, present)) this.#selections.set(present, this.selection);
    this.preview = await this.previewOf(draft);
    this.selection = selection;
  }

  /** Makes what is shown a step in the history. */
  #keep(): void {
    this.history = recorded(this.history, this.draft);
    this.#store();
  }

  async commit(draft: Draft, selection: Selection = NOTHING): Promise<void> {
    await this.show(draft, selection);
    this.#keep();
  }

  async goTo(history: History, stores: boolean = true): Promise<void> {
    const draft = history.drafts[history.at];
    await this.show(draft, this.#selections.get(draft) ?? NOTHING);
    this.history = history;
    if (stores) this.#store();
  }
}
