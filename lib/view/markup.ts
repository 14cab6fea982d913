/** Makes any string safe as the text or quoted attribute of HTML or SVG. Characters that XML forbids become spaces. */
export function escapeMarkup(text: string): string {
  return text.toWellFormed()
    .replace(/[^\P{Cc}\n]|[\ufffe\uffff]/gu, " ")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
