import { cssColour, mix, rampColour, type Rgb, UNDEFINED_VALUE } from './colours.js';
import { BANDS } from './legend.js';
import { Region, Strokes } from './paths.js';
import { Polygon } from './polygon.js';

export const SHADES = 24;
const BAND_COLOURS = Array.from({ length: BANDS }, (_, band) => rampColour((band + 0.5) / BANDS));

const bandAt = (position: number): number => Math.max(0, Math.min(BANDS - 1, Math.floor(position * BANDS)));

export const bandColour = (position: number): Rgb =>
  Number.isNaN(position) ? UNDEFINED_VALUE : BAND_COLOURS[bandAt(position)];

/** What is painted at one depth: a path for each colour, and the edges over them. */
interface Layer {
  regions: Map<Rgb, Region[]>;
  edges: Strokes;
}

/** Collects polygons and lines, clips them to the frame, and writes them as a few long paths. */
export class Canvas {
  /** The layer and the darkness, from 0 to SHADES, of what is painted next. */
  layer = 0;
  shade = 0;
  private readonly layers: Layer[] = [];
  private readonly lines = new Map<Rgb, Strokes>();
  private readonly dots = new Map<Rgb, Set<string>>();
  private readonly piece = new Polygon();
  private edgeLength = 0;
  private filledArea = 0;

  /** Sizes are in path coordinates, `unit` of which make a pixel. */
  constructor(
    readonly width: number,
    readonly height: number,
    readonly unit: number,
  ) {}

  fill(polygon: Polygon, colour: Rgb): void {
    if (polygon.clipToFrame(this.width, this.height).length === 0) return;
    const { regions } = this.currentLayer();
    let shades = regions.get(colour);
    if (!shades) regions.set(colour, (shades = []));
    (shades[this.shade] ??= new Region()).add(polygon);
    this.filledArea += Math.abs(polygon.signedArea());
  }

  /** Fills a triangle in bands, between the contours of the scale positions at its corners. */
  fillBands(triangle: Polygon): void {
    const { corners } = triangle;
    const low = bandAt(Math.min(corners[2], corners[5], corners[8])),
      high = bandAt(Math.max(corners[2], corners[5], corners[8]));
    if (Number.isNaN(low)) return this.fill(triangle, UNDEFINED_VALUE);
    for (let band = low; band <= high; band++) {
      this.piece.copy(triangle);
      if (band > low) this.piece.clip(2, band / BANDS, 1);
      if (band < high) this.piece.clip(2, (band + 1) / BANDS, -1);
      this.fill(this.piece, BAND_COLOURS[band]);
    }
  }

  edge(segment: Polygon): void {
    const { corners, length } = segment.clipToFrame(this.width, this.height);
    if (length === 0) return;
    this.currentLayer().edges.add(segment);
    this.edgeLength += Math.hypot(corners[3] - corners[0], corners[4] - corners[1]);
  }

  line(segment: Polygon, colour: Rgb): void {
    if (!this.lines.has(colour)) this.lines.set(colour, new Strokes());
    this.lines.get(colour)!.add(segment.clipToFrame(this.width, this.height));
  }

  dot(x: number, y: number, colour: Rgb): void {
    if (!(x >= 0 && x <= this.width && y >= 0 && y <= this.height)) return;
    if (!this.dots.has(colour)) this.dots.set(colour, new Set());
    this.dots.get(colour)!.add(`M${Math.round(x / this.unit) * this.unit} ${Math.round(y / this.unit) * this.unit}h0`);
  }

  /** SVG elements, from the bottom up. */
  elements(): string[] {
    const pixels = (size: number): number => Number((size * this.unit).toPrecision(2));
    // Thinner lines on a denser mesh, so that the colours still show between them.
    const spacing = this.filledArea / this.edgeLength / this.unit || 10;
    const edgeStyle = `fill="none" stroke="#1b2536" stroke-width="${pixels(Math.max(0.12, Math.min(0.55, spacing / 4)))}"`;
    const elements: string[] = [];
    const addPaths = (paths: string[], style: string): void => {
      for (const data of paths) if (data) elements.push(`<path ${style} d="${data}"/>`);
    };
    this.layers.forEach(({ regions, edges }) => {
      for (const [colour, shades] of regions) {
        shades.forEach((region, shade) => {
          const paint = cssColour(mix(colour, [0, 0, 0], (0.3 * shade) / SHADES));
          // The hairline closes the seams that anti-aliasing leaves between neighbouring colours.
          addPaths(region.pathData(), `fill="${paint}" stroke="${paint}"`);
        });
      }
      addPaths(edges.pathData(), edgeStyle);
    });
    for (const [colour, strokes] of this.lines) {
      addPaths(strokes.pathData(), `fill="none" stroke="${cssColour(colour)}" stroke-width="${pixels(2)}"`);
    }
    for (const [colour, dots] of this.dots) {
      addPaths(
        [[...dots].join('')],
        `stroke="${cssColour(colour)}" stroke-width="${pixels(4)}" stroke-linecap="round"`,
      );
    }
    if (elements.length === 0) return [];
    return [`<g stroke-width="${pixels(0.5)}" stroke-linejoin="round">`, ...elements, '</g>'];
  }

  private currentLayer(): Layer {
    return (this.layers[this.layer] ??= { regions: new Map(), edges: new Strokes() });
  }
}
