/** Undo and redo, as a list of whole drafts that can be stored as text. The page loads this. */
import { checkDraft } from "./check_draft.ts";
import { type Draft, draftKey, isSameDraft } from "./draft.ts";

export interface History {
  drafts: readonly Draft[];
  /** The index of the present draft. Those after it can be redone. */
  at: number;
}

export const historyOf = (draft: Draft): History => ({ drafts: [draft], at: 0 });

export function recorded(history: History, draft: Draft): History {
  const { drafts, at } = history;
  return isSameDraft(drafts[at], draft) ? history : { drafts: [...drafts.slice(0, at + 1), draft], at: at + 1 };
}

/** Keeps the present draft, and as many steps either way as fit in about `room` characters. */
export function storeHistory({ drafts, at }: History, room: number): string {
  const fits = (i: number): boolean => i in drafts && (room -= draftKey(drafts[i]).length) >= 0;
  let first = at, last = at;
  for (let growing = fits(at); growing;) {
    const back = fits(first - 1), on = fits(last + 1);
    [first, last, growing] = [first - +back, last + +on, back || on];
  }
  return JSON.stringify({ drafts: drafts.slice(first, last + 1), at: at - first });
}

/** Throws if the text is not a stored history. */
export function restoreHistory(text: string): History {
  const { drafts, at } = JSON.parse(text);
  if (!Number.isInteger(at) || !(at in drafts)) throw new RangeError("the history has no present draft");
  return { drafts: drafts.map(checkDraft), at };
}
