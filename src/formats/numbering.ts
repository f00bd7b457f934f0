/** The numbers that a file gives its nodes or elements: in any order, and with gaps. */
export class Numbering {
  /** A number that occurs twice, if one does. */
  readonly repeated?: number;
  /** Whether the file lists them in rising order. */
  readonly ascending: boolean;
  readonly sorted: Float64Array;
  private readonly gapless: boolean;

  constructor(numbers: Float64Array) {
    this.ascending = firstNotRising(numbers) < 0;
    const sorted = this.ascending ? numbers : numbers.slice().sort();
    const repeat = this.ascending ? -1 : firstNotRising(sorted);
    if (repeat >= 0) this.repeated = sorted[repeat];
    this.sorted = sorted;
    this.gapless = repeat < 0 && sorted[sorted.length - 1] - sorted[0] === sorted.length - 1;
  }

  /** The lowest number, where all follow on from it within 32 bits. */
  get base(): number | undefined {
    const { gapless, sorted } = this;
    return gapless && sorted[0] >= 0 && sorted[0] + sorted.length < 2 ** 31 ? sorted[0] | 0 : undefined;
  }

  /** How many numbers are below this one; -1 if it is not among them. */
  rank(number: number): number {
    const { sorted } = this;
    if (this.gapless) {
      const rank = number - sorted[0];
      return rank >= 0 && rank < sorted.length ? rank | 0 : -1;
    }
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < number) low = middle + 1;
      else high = middle;
    }
    return sorted[low] === number ? low : -1;
  }

  /** For each rank, the place in the file's list. No number may be repeated. */
  order(numbers: Float64Array): Int32Array {
    const order = new Int32Array(numbers.length);
    for (let k = 0; k < numbers.length; k++) order[this.rank(numbers[k])] = k;
    return order;
  }
}

function firstNotRising(numbers: Float64Array): number {
  for (let k = 1; k < numbers.length; k++) if (!(numbers[k] > numbers[k - 1])) return k;
  return -1;
}
