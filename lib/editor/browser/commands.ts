/// <reference lib="dom" />
/** What the buttons and keys do. A command is named by its button's id. */
import { lerp } from "../../geometry/vector.ts";
import { find } from "../../view/browser/panel.ts";
import { atRest, isSameDraft, joined, split, vertexAt, withoutJoin, withoutVertices } from "../draft.ts";
import { asSites, inLastPose, lastSites } from "../modes.ts";
import { notify, sentence } from "./notices.ts";
import { NOTHING, type Session } from "./session.ts";

interface Command {
  /** Whether it takes seconds. */
  isLong?: boolean;
  applies(session: Session): boolean;
  run(session: Session): Promise<void>;
}

const isAtRest = ({ draft }: Session): boolean => !draft.pose;
const isDrawn = ({ draft }: Session): boolean => draft.points.length > 0;

function step(by: 1 | -1): Command {
  return {
    applies: ({ history: { drafts, at } }) => at + by in drafts,
    run: (session) => session.goTo({ ...session.history, at: session.history.at + by }),
  };
}

function search(name: "suggest" | "optimise"): Command {
  return {
    isLong: name === "optimise",
    applies: isAtRest,
    async run(session): Promise<void> {
      const before = session.draft, { draft, note } = await session.call(name, { draft: before });
      const isGrown = name === "suggest" && draft.points.length > before.points.length;
      await session.commit(draft, isGrown ? { vertices: [draft.points.length - 1] } : NOTHING);
      notify(note);
    },
  };
}

function save(format: () => string): Command {
  return {
    isLong: true,
    applies: isDrawn,
    async run(session): Promise<void> {
      const { name, address, warnings } = await session.call("save", { draft: session.draft, format: format() });
      if (address) Object.assign(document.createElement("a"), { href: address, download: name }).click();
      await session.show(session.draft);
      notify([address ? `Sent ${name} to your downloads.` : `Saved ${name}`, ...warnings.map(sentence)].join("\n"));
    },
  };
}

export const COMMANDS: Record<string, Command> = {
  hand: {
    applies: ({ draft }) => draft.mode !== "hand" || draft.pose !== undefined,
    run: (session) => session.commit(session.draft.pose ? atRest(session.draft) : session.preview.skeleton),
  },
  sites: {
    applies: ({ draft }) => draft.mode !== "sites",
    async run(session): Promise<void> {
      const { draft, history } = session, last = lastSites(history);
      const added = last ? (await session.previewOf(last)).skeleton.points.slice(last.points.length) : [];
      await session.commit(asSites(draft, added));
      const isRejoined = draft.joins.length > 0 && !isSameDraft(atRest(draft), session.preview.skeleton);
      if (isRejoined) notify("Your vertices are now sites, joined anew. Undo brings your own edges back.");
    },
  },
  pose: {
    isLong: true,
    applies: (session) => isAtRest(session) && isDrawn(session),
    run(session): Promise<void> {
      const byHand = session.draft.mode === "hand" ? session.draft : session.preview.skeleton;
      return session.commit(inLastPose(session.history, byHand));
    },
  },
  rest: {
    applies: ({ draft }) => draft.pose !== undefined && !isSameDraft(draft, { ...draft, pose: draft.points }),
    run: (session) => session.commit({ ...session.draft, pose: session.draft.points }),
  },
  undo: step(-1),
  redo: step(1),
  join: {
    applies: ({ draft, selection }) => joined(draft, selection.vertices).joins.length > draft.joins.length,
    run: (session) => session.commit(joined(session.draft, session.selection.vertices)),
  },
  split: {
    applies: ({ selection }) => selection.join?.length === 2,
    async run(session): Promise<void> {
      const { draft } = session, edge = session.selection.join!;
      const near = lerp(draft.points[edge[0]], draft.points[edge[1]], 0.5);
      const { point } = await session.call("locate", { mode: draft.mode, near });
      if (vertexAt(draft, point!) >= 0) notify("The medial axis has no free point near the middle of this edge.");
      else await session.commit(split(draft, edge, point!), { vertices: [draft.points.length] });
    },
  },
  delete: {
    applies: (session) => isAtRest(session) && session.selection.vertices.length > 0,
    run(session): Promise<void> {
      const { draft, selection: { vertices, join } } = session;
      return session.commit(join ? withoutJoin(draft, join) : withoutVertices(draft, vertices));
    },
  },
  restart: {
    applies: ({ draft, opening }) => !isSameDraft(draft, opening.first),
    run: (session) => session.commit(session.opening.first),
  },
  suggest: search("suggest"),
  optimise: search("optimise"),
  refine: {
    isLong: true,
    applies: (session) => isAtRest(session) && isDrawn(session) && session.preview.state !== "refined",
    async run(session): Promise<void> {
      await session.call("refine", { draft: session.draft });
      await session.show(session.draft);
    },
  },
  save: save(() => "msd"),
  rig: save(() => "rig"),
  export: save(() => find<HTMLSelectElement>("#format").value),
};

/** Whether it applies is asked when its turn comes, since keys can outrun the server. */
export function runCommand(session: Session, { isLong, applies, run }: Command): void {
  session[isLong ? "work" : "edit"](async (): Promise<void> => {
    if (applies(session)) await run(session);
  });
}
