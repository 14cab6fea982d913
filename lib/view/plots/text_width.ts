/** In ems: a little more than DejaVu Sans needs. */
export function textWidth(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return 0.65 * text.length + 0.13 * count(/[A-Z]/g) + 0.35 * count(/[mwMW%@]|[^ -~]/g) - 0.22 * count(/[ fijlrt.,:]/g);
}

/** Breaks text between words, into lines of at most so many ems where the words allow. */
export function wrapText(text: string, ems: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer) <= ems) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
