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

export interface Levels {
  low: number;
  high: number;
}

/** Deep samples that stay below this share of maxval look black. */
const DIM_SHARE = 1 / 4;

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
    this.levels = { low: 0, high: maxval };
    Object.assign(canvas, { width, height });
    this.#context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  get isFloat(): boolean {
    return this.header.scale !== undefined;
  }

  /** It has more levels than a screen. */
  get isDeep(): boolean {
    return this.isFloat || this.image.maxval > 255;
  }

  addRows(top: number, data: Samples): void {
    const { width, channels } = this.image;
    this.image.data.set(data, top * width * channels);
    // Infinity would be white, like the nearest surface in a disparity map. NaN is black, as what is missing should be.
    if (this.#drawn === this.image.data && data.includes(Infinity)) this.#drawn = this.image.data.slice();
    if (this.#drawn !== this.image.data) {
      this.#drawn.set(
        data.map((sample) => (sample === Infinity ? Number.NaN : sample)),
        top * width * channels,
      );
    }
    this.draw(top, data.length / width / channels);
  }

  samplesAt(x: number, y: number): number[] {
    const { width, channels, data } = this.image;
    const at = (y * width + x) * channels;
    return [...data.subarray(at, at + Math.min(channels, 16))];
  }

  countNonFinite(): number {
    return this.isFloat ? statistics(this.image).reduce((sum, { nonFinite }) => sum + nonFinite, 0) : 0;
  }

  /** The least and greatest finite sample, alpha aside. 'robust' leaves out a few strays at each end. */
  extremes(range: 'auto' | 'robust' = 'auto'): Levels {
    const [low = 0, high = 0] =
      transform(this.image, { range, resize: { width: 1, height: 1, filter: 'nearest' } }).range ?? [];
    return low < high ? { low, high } : { low: 0, high: this.image.maxval };
  }

  /** Its own levels, unless it would then be clipped or look black. */
  visibleLevels(): Levels {
    const { maxval } = this.image;
    const { low, high } = this.extremes();
    const robust = this.extremes('robust');
    const isHidden = low < 0 || high > maxval || robust.high < maxval * DIM_SHARE;
    return isHidden ? robust : { low: 0, high: maxval };
  }

  /** Some rows as they are shown. */
  shown(top: number = 0, height: number = this.image.height): Pixels {
    const { low, high } = this.levels;
    const range = low === 0 && high === this.image.maxval ? undefined : ([low, high] as const);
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
