function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** The end of a message about a mistyped word: the word that was probably meant, if any. */
export function didYouMean(word: string, known: readonly string[]): string {
  const near =
    known.find((name) => word.length > 3 && name.startsWith(word)) ??
    known
      .filter((name) => editDistance(word, name) <= 2)
      .sort((a, b) => editDistance(word, a) - editDistance(word, b))[0];
  return near === undefined ? '' : `; did you mean ${near}?`;
}
