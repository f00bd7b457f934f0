// A made-up landscape: sun, hills and a rippled lake, with sharp outlines and smooth shading.
export const [WIDTH, HEIGHT] = [700, 536];

/** From 0 to 1 across an outline about two pixels wide. */
const beyond = (distance: number): number => (1 + Math.tanh(distance)) / 2;
const blend = (from: number, to: number, share: number): number => from + share * (to - from);

/** The grey level from 0 to 255, with y up. */
function grey(x: number, y: number): number {
  const fromSun = Math.hypot(x - 500, y - 420);
  let level = blend(250, 225 - 0.2 * (y - 200) + 50 * Math.exp(-fromSun / 70), beyond(fromSun - 45));
  for (let k = 0; k < 3; k++) {
    const crest = 340 - 55 * k + 40 * Math.sin(x / (95 - 15 * k) + 2 * k) + 9 * Math.sin(x / 21 + k);
    level = blend(level, 140 - 42 * k + 0.25 * (crest - y), beyond(crest - y));
  }
  const ripple = Math.hypot(x - 260, 3.5 * (y - 70));
  return blend(level, 170 + 45 * Math.cos(ripple / 11) * Math.exp(-ripple / 160), beyond(150 - y));
}

/** Rows from the top, as image files have them. */
export const pixels = (): Uint8Array =>
  Uint8Array.from({ length: WIDTH * HEIGHT }, (_, k) =>
    Math.round(grey(k % WIDTH, HEIGHT - 1 - Math.floor(k / WIDTH))),
  );
