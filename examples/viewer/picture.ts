import {
  convert,
  type Header,
  type Pixels,
  type Samples,
  type Shape,
  statistics,
  toImageData,
  transform,
} from 'pnm-wasm';
import { visibleRange } from './generated/visible-range.js';
import { withoutInfinity } from './missing.js';

export interface Levels {
  low: number;
  high: number;
}

/** The range is chosen from up to about so many pixels. */
const MOST_PICKED = 100_000;
/** Moving each pick by multiples of this keeps the picks from lining up with the width. */
const GOLDEN_RATIO = 0.618034;

function hasColorMeaning(shape: Shape): boolean {
  try {
    convert({ ...shape, width: 1, height: 1, data: new Uint16Array(shape.channels) }, { color: 'rgba' });
    return true;
  } catch {
    return false;
  }
}

/** A frame's stored samples, and their drawing on a canvas. */
export class Picture {
  readonly header: Header;
  /** Smaller than the header says, where it has been reduced. */
  readonly image: Pixels;
  /** Otherwise only the first channel is drawn. */
  readonly isUnderstood: boolean;
  levels: Levels;
  /** For each row, whether it has come. */
  readonly #hasRow: Uint8Array;
  readonly #context: CanvasRenderingContext2D;
  /** The samples that are drawn: the image's own, until an infinity comes. Then a copy, which has NaN for those. */
  #drawn: Samples;

  constructor(header: Header, shape: Shape, canvas: HTMLCanvasElement) {
    const { width, height, channels, maxval } = shape;
    const Kind = header.scale !== undefined ? Float32Array : maxval > 255 ? Uint16Array : Uint8Array;
    this.header = header;
    this.isUnderstood = hasColorMeaning(shape);
    const tupleType = this.isUnderstood ? shape.tupleType : 'GRAYSCALE';
    this.image = { width, height, channels, maxval, tupleType, data: new Kind(width * height * channels) };
    this.#drawn = this.image.data;
    this.#hasRow = new Uint8Array(height);
    this.levels = { low: 0, high: maxval };
    Object.assign(canvas, { width, height });
    this.#context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  get isFloat(): boolean {
    return this.header.scale !== undefined;
  }

  get isReduced(): boolean {
    return this.image.width < this.header.width || this.image.height < this.header.height;
  }

  /** It has more levels than a screen. */
  get isDeep(): boolean {
    return this.isFloat || this.image.maxval > 255;
  }

  addRows(top: number, data: Samples): void {
    const { width, channels } = this.image;
    this.image.data.set(data, top * width * channels);
    this.#hasRow.fill(1, top, top + data.length / width / channels);
    if (this.#drawn === this.image.data && data.includes(Infinity)) this.#drawn = this.image.data.slice();
    if (this.#drawn !== this.image.data) this.#drawn.set(withoutInfinity(data), top * width * channels);
    this.draw(top, data.length / width / channels);
  }

  /** Undefined until its row has come. */
  samplesAt(x: number, y: number): number[] | undefined {
    if (!this.#hasRow[y]) return undefined;
    const { width, channels, data } = this.image;
    const at = (y * width + x) * channels;
    return [...data.subarray(at, at + Math.min(channels, 16))];
  }

  countNonFinite(): number {
    return this.isFloat ? statistics(this.image).reduce((sum, { nonFinite }) => sum + nonFinite, 0) : 0;
  }

  /** The least and greatest finite sample, alpha aside. Undefined for a blank picture, in which they are equal. */
  extremes(): Levels | undefined {
    const colors = statistics(this.image)
      .slice(0, this.#colors)
      .filter(({ count }) => count > 0);
    const low = Math.min(...colors.map(({ min }) => min));
    const high = Math.max(...colors.map(({ max }) => max));
    return low < high ? { low, high } : undefined;
  }

  get #colors(): number {
    return this.isUnderstood && this.image.channels >= 3 ? 3 : 1;
  }

  #pickSamples(): Float32Array {
    const { width, height, channels, data } = this.image;
    const step = Math.max(1, (width * height) / MOST_PICKED);
    const picked: number[] = [];
    for (let pick = 0; pick * step < width * height; pick++) {
      const at = Math.floor((pick + ((pick * GOLDEN_RATIO) % 1)) * step) * channels;
      for (let color = 0; color < this.#colors; color++) picked.push(data[at + color]);
    }
    return Float32Array.from(picked.filter(Number.isFinite));
  }

  /** Its own levels, unless it would then be clipped or look black. Undefined for a blank picture. */
  visibleLevels(): Levels | undefined {
    const extremes = this.extremes();
    if (!extremes) return undefined;
    const { maxval } = this.image;
    const range = visibleRange({ maxval, extremes: [extremes.low, extremes.high], samples: this.#pickSamples() });
    const [low, high] = range ?? [0, maxval];
    return { low, high };
  }

  /** Some rows as they are shown. */
  shown(top: number = 0, height: number = this.image.height): Pixels {
    const { low, high } = this.levels;
    const range = low === 0 && high === this.image.maxval && !this.isFloat ? undefined : ([low, high] as const);
    return transform(
      { ...this.image, data: this.#drawn },
      {
        crop: { left: 0, top, width: this.image.width, height },
        range,
        type: 'uint8',
        color: 'rgba',
      },
    );
  }

  draw(top: number = 0, height?: number): void {
    this.#context.putImageData(toImageData(this.shown(top, height)), 0, top);
  }
}
