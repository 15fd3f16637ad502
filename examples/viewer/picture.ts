import { convert, type Header, type Samples, toImageData } from 'pnm-wasm';

export interface Levels {
  low: number;
  high: number;
}

function hasColorMeaning(header: Header): boolean {
  try {
    convert({ ...header, width: 1, height: 1, data: new Uint16Array(header.channels) }, { color: 'rgba' });
    return true;
  } catch {
    return false;
  }
}

/** A frame's stored samples, and their drawing on a canvas. */
export class Picture {
  readonly samples: Samples;
  /** Otherwise only the first channel is drawn. */
  readonly isUnderstood: boolean;
  levels: Levels;
  private readonly alphaChannel: number;
  private readonly rowSamples: number;
  private readonly context: CanvasRenderingContext2D;

  constructor(
    readonly header: Header,
    canvas: HTMLCanvasElement,
  ) {
    const { width, height, channels, maxval, tupleType, scale } = header;
    const Kind = scale !== undefined ? Float32Array : maxval > 255 ? Uint16Array : Uint8Array;
    this.rowSamples = width * channels;
    this.samples = new Kind(this.rowSamples * height);
    this.isUnderstood = hasColorMeaning(header);
    this.alphaChannel = (tupleType ? tupleType.endsWith('_ALPHA') : channels % 2 === 0) ? channels - 1 : -1;
    this.levels = { low: 0, high: maxval };
    Object.assign(canvas, { width, height });
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  addRows(top: number, data: Samples): void {
    this.samples.set(data, top * this.rowSamples);
    this.draw(top, data.length / this.rowSamples);
  }

  samplesAt(x: number, y: number): number[] {
    const at = y * this.rowSamples + x * this.header.channels;
    return [...this.samples.subarray(at, at + Math.min(this.header.channels, 16))];
  }

  /** The least and greatest finite sample, alpha aside. */
  extremes(): Levels {
    const { samples, alphaChannel, header } = this;
    let [low, high] = [Infinity, -Infinity];
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index];
      if (!Number.isFinite(sample) || index % header.channels === alphaChannel) continue;
      if (sample < low) low = sample;
      if (sample > high) high = sample;
    }
    return low < high ? { low, high } : { low: 0, high: header.maxval };
  }

  draw(top: number = 0, height: number = this.header.height): void {
    const { header, levels, rowSamples } = this;
    const data = this.samples.subarray(top * rowSamples, (top + height) * rowSamples);
    const rows = { ...header, height, data, tupleType: this.isUnderstood ? header.tupleType : 'GRAYSCALE' };
    const isPlain = levels.low === 0 && levels.high === header.maxval;
    this.context.putImageData(toImageData(isPlain ? rows : { ...rows, maxval: 1, data: this.stretch(data) }), 0, top);
  }

  private stretch(data: Samples): Float32Array {
    const { low, high } = this.levels;
    const { channels, maxval } = this.header;
    const stretched = new Float32Array(data.length);
    for (let channel = 0; channel < channels; channel++) {
      const [from, span] = channel === this.alphaChannel ? [0, maxval] : [low, high - low];
      for (let index = channel; index < data.length; index += channels) stretched[index] = (data[index] - from) / span;
    }
    return stretched;
  }
}
