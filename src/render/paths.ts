import type { Polygon } from './polygon.js';

/** Coordinates in paths are whole numbers up to this, so that a point packs into 32 bits and a segment into 64. */
export const MAX_COORDINATE = 0xffff;

const pack = (x: number, y: number): number => Math.round(y) * (MAX_COORDINATE + 1) + Math.round(x);

/** Pairs of packed points. A pair's start is its upper half as a 64-bit number, so sorting groups them by start. */
class Segments {
  private words = new Uint32Array(64);
  count = 0;

  add(start: number, end: number): void {
    if (2 * this.count === this.words.length) {
      const larger = new Uint32Array(4 * this.count);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[2 * this.count] = end;
    this.words[2 * this.count++ + 1] = start;
  }

  sort(): this {
    new BigUint64Array(this.words.buffer, 0, this.count).sort();
    return this;
  }

  start(i: number): number {
    return this.words[2 * i + 1];
  }

  end(i: number): number {
    return this.words[2 * i];
  }

  /** The first sorted segment that starts at or after a point. */
  search(start: number): number {
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >> 1;
      if (this.start(middle) < start) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

const pair = (x: number, y: number): string => (y < 0 ? `${x}${y}` : `${x} ${y}`);

/** XML parsers refuse attributes of many megabytes. */
const RUNS_A_PATH = 10_000;

/** Path data that runs along every segment once, joining them end to start wherever it can. */
function trace(segments: Segments, runsAPath = Infinity): string[] {
  const taken = new Int32Array(segments.sort().count + 1);
  /** The next unused segment from a point, or -1. */
  const leave = (point: number): number => {
    const first = segments.search(point),
      next = first + taken[first];
    if (next >= segments.count || segments.start(first) !== point || segments.start(next) !== point) return -1;
    taken[first]++;
    return next;
  };
  const paths: string[][] = [[]];
  let x = 0,
    y = 0;
  const stepTo = (point: number): string => {
    const step = pair((point & MAX_COORDINATE) - x, (point >>> 16) - y);
    x = point & MAX_COORDINATE;
    y = point >>> 16;
    return step;
  };
  for (let i = 0; i < segments.count; i++) {
    let next = leave(segments.start(i));
    if (next < 0) continue;
    if (paths.at(-1)!.length === runsAPath) {
      paths.push([]);
      x = y = 0;
    }
    const steps = ['m', stepTo(segments.start(i))];
    for (; next >= 0; next = leave(segments.end(next))) {
      const step = stepTo(segments.end(next));
      steps.push(step[0] === '-' ? step : ' ' + step);
    }
    paths.at(-1)!.push(steps.join(''));
  }
  return paths.map((runs) => runs.join(''));
}

/** Lines of one style. A line given twice, or too short to show, takes no room. */
export class Strokes {
  private readonly segments = new Segments();

  /** Takes a polygon of two corners, or what clipping left of one. */
  add({ corners, length }: Polygon): void {
    let low = Infinity,
      high = -1;
    for (let k = 0; k < length; k += 3) {
      const point = pack(corners[k], corners[k + 1]);
      low = Math.min(low, point);
      high = Math.max(high, point);
    }
    if (low < high) this.segments.add(low, high);
  }

  pathData(): string[] {
    const all = this.segments.sort();
    const distinct = new Segments();
    for (let i = 0; i < all.count; i++) {
      if (i === 0 || all.start(i) !== all.start(i - 1) || all.end(i) !== all.end(i - 1)) {
        distinct.add(all.start(i), all.end(i));
      }
    }
    return trace(distinct, RUNS_A_PATH);
  }
}

/** Polygons of one colour, merged: all are turned the same way, so the sides that two share cancel. */
export class Region {
  private readonly rising = new Segments();
  private readonly falling = new Segments();

  add(polygon: Polygon): void {
    const { corners, length } = polygon;
    if (length < 9) return;
    const turned = polygon.signedArea() < 0;
    for (let k = 0, a = pack(corners[length - 3], corners[length - 2]); k < length; k += 3) {
      const b = pack(corners[k], corners[k + 1]);
      if (a !== b) (a < b !== turned ? this.rising : this.falling).add(Math.min(a, b), Math.max(a, b));
      a = b;
    }
  }

  pathData(): string[] {
    const rising = this.rising.sort(),
      falling = this.falling.sort();
    const outline = new Segments();
    for (let i = 0, j = 0; i < rising.count || j < falling.count;) {
      let order = i === rising.count ? 1 : -1;
      if (i < rising.count && j < falling.count) {
        order = rising.start(i) - falling.start(j) || rising.end(i) - falling.end(j);
      }
      if (order < 0) outline.add(rising.start(i), rising.end(i));
      if (order > 0) outline.add(falling.end(j), falling.start(j));
      if (order <= 0) i++;
      if (order >= 0) j++;
    }
    return trace(outline);
  }
}
