/** In the order of the Latin alphabet, as the Symbol font has them. */
const GREEK = 'αβχδεφγηιϕκλμνοπθρστυϖωξψζ';

function toGreek(letter: string): string {
  const greek = GREEK[parseInt(letter, 36) - 10];
  return letter === letter.toLowerCase() ? greek : greek.toUpperCase();
}

/** A field's name as plain text. SU2 writes Tecplot's markup into some, as in `C<sub>p</sub>`; other text stays. */
export const readableName = (name: string): string =>
  name
    .replace(/<greek>([a-z]+)<\/greek>/gi, (_, letters: string) => letters.replace(/./g, toGreek))
    .replace(/<sub>([^<]+)<\/sub>/gi, '_$1')
    .replace(/<sup>\+<\/sup>/gi, '+')
    .replace(/<sup>([^<]+)<\/sup>/gi, '^$1');
