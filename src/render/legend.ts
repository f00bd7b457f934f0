import { escapeXml } from '../words.js';
import { type ColourScale, cssColour, rampColour, scaleLabels } from './colours.js';
import type { TagKey } from './tags.js';

/** Values are shown in this many bands of one colour each. */
export const BANDS = 32;
const LINE_HEIGHT = 20;
const MARGIN = 12;
const CHARACTER_WIDTH = 7;
const MAX_KEYS = 24;

function shorten(text: string, pixels: number): string {
  const characters = Array.from(text);
  const room = Math.max(2, Math.floor(pixels / CHARACTER_WIDTH));
  return characters.length > room ? characters.slice(0, room - 1).join('') + '…' : text;
}

const label = (x: number, y: number, text: string, attributes = ''): string =>
  `<text x="${Math.round(x)}" y="${y}"${attributes}>${escapeXml(text)}</text>`;

/** The strip under the drawing: the title, the colour bar and the keys of tags, each in rows of its own. */
export class Legend {
  readonly parts: string[] = [];
  height = 0;

  constructor(private readonly width: number) {}

  addTitle(title: string): void {
    this.parts.push(label(MARGIN, this.nextRow(), shorten(title, this.width - 2 * MARGIN), ' font-weight="bold"'));
  }

  addScale(name: string, scale: ColourScale): void {
    const length = Math.min(this.width - 2 * MARGIN, 480);
    this.parts.push(label(MARGIN, this.nextRow(), shorten(name, this.width - 110) + (scale.log ? ' (log scale)' : '')));
    const top = this.nextRow() - 13;
    for (let band = 0; band < BANDS; band++) {
      const x = Math.round((band * length) / BANDS),
        colour = cssColour(rampColour((band + 0.5) / BANDS));
      this.parts.push(`<path d="M${MARGIN + x} ${top}H${MARGIN + length}v14H${MARGIN + x}" fill="${colour}"/>`);
    }
    const baseline = this.nextRow() - 4;
    const roomy = scaleLabels(scale, 5).every((text) => 6 * text.length * CHARACTER_WIDTH < length);
    scaleLabels(scale, roomy ? 5 : 2).forEach((text, i, { length: count }) => {
      const anchor = i === 0 ? 'start' : i === count - 1 ? 'end' : 'middle';
      this.parts.push(label(MARGIN + (i * length) / (count - 1), baseline, text, ` text-anchor="${anchor}"`));
    });
  }

  addKeys(keys: TagKey[]): void {
    let x = Infinity,
      baseline = 0;
    const place = (text: string): number => {
      const length = 32 + CHARACTER_WIDTH * text.length;
      if (x + length > this.width) [x, baseline] = [MARGIN, this.nextRow()];
      x += length;
      return x - length;
    };
    for (const key of keys.slice(0, MAX_KEYS)) {
      const text = shorten(key.label, Math.min(320, this.width - 50));
      const left = place(text),
        thickness = key.shape === 'line' ? 3 : 12;
      const swatch = `M${left} ${baseline - 4 - thickness / 2}h14v${thickness}h-14`;
      this.parts.push(`<path d="${swatch}" fill="${cssColour(key.colour)}"/>`, label(left + 19, baseline, text));
    }
    if (keys.length <= MAX_KEYS) return;
    const rest = `and ${keys.length - MAX_KEYS} more`;
    this.parts.push(label(place(rest), baseline, rest));
  }

  /** Returns the new row's baseline. */
  private nextRow(): number {
    this.height += LINE_HEIGHT;
    return this.height - 4;
  }
}
