const QUOTE_LENGTH = 80;

/** A user's value as it goes into a message: short, with control characters escaped. */
export function quote(value: unknown): string {
  let text: string;
  try {
    text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? typeof value);
  } catch {
    text = typeof value;
  }
  return text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH)}…` : text;
}

/** Edits that turn one word into the other; swapping two neighbours counts as one. */
export function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] && i > 1 && j > 1) {
        d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.length][b.length];
}

/** The known name that `name` is most likely a slip for, if any is close. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const fold = (word: string): string => word.slice(0, QUOTE_LENGTH).toLowerCase().replace(/[-_ ]/g, '');
  const given = fold(name);
  let [nearest, least] = [undefined as string | undefined, Math.max(1, given.length / 2) + 0.1];
  for (const candidate of known) {
    const word = fold(candidate);
    const contained = Math.min(word.length, given.length) >= 3 && (word.includes(given) || given.includes(word));
    const distance = Math.min(editDistance(given, word), contained ? 1.5 : Infinity);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** Users' text as XML text. Characters that XML cannot hold become the replacement character. */
export const escapeXml = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD').replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
