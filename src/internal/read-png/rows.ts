import type { Report } from '../../errors.js';
import type { Unpacker } from '../../node/unpacking/unpacked.js';
import type { Routine } from '../../streams/input-buffer.js';
import { BrokenInput } from './chunk-reader.js';
import type { Description } from './description.js';
import type { ImageData } from './image-data.js';
import type { PixelWriter } from './pixels.js';
import { unfilter } from './unfilter.js';

/** So much is inflated at once, in whole rows. */
const BATCH_BYTES = 0x10000;

/** An interlaced image is stored as seven smaller ones. Each has every so many pixels, from a first column and row. */
const ADAM7 = [
  { left: 0, top: 0, across: 8, down: 8 },
  { left: 4, top: 0, across: 8, down: 8 },
  { left: 0, top: 4, across: 4, down: 8 },
  { left: 2, top: 0, across: 4, down: 4 },
  { left: 0, top: 2, across: 2, down: 4 },
  { left: 1, top: 0, across: 2, down: 2 },
  { left: 0, top: 1, across: 1, down: 2 },
];

export interface PngImage {
  png: Description;
  writer: PixelWriter;
  data: ImageData;
  report: Report;
  /** Where faults are said to be. */
  position: number;
}

function storedRowBytes({ channels, bits }: Description, width: number): number {
  return Math.ceil((width * channels * bits) / 8);
}

/** The least memory that reading it takes. */
export function memoryNeededFor(png: Description, { pixelBytes }: PixelWriter): number {
  const rowBytes = png.width * pixelBytes;
  return png.isInterlaced ? rowBytes * png.height : rowBytes + 2 * storedRowBytes(png, png.width);
}

/** Reads the rows of an image, or of one of the seven parts of an interlaced one. */
class RowBatches {
  rowsLeft: number;
  readonly #image: PngImage;
  readonly #width: number;
  /** The bytes of a stored row, with the one that names its filter. */
  readonly #lineBytes: number;
  readonly #lines: Uint8Array;
  readonly #above: Uint8Array;
  readonly #output: Uint8Array;
  #damage: BrokenInput | undefined;

  constructor(image: PngImage, width: number, height: number) {
    const outputBytes = width * image.writer.pixelBytes;
    this.rowsLeft = height;
    this.#image = image;
    this.#width = width;
    this.#lineBytes = storedRowBytes(image.png, width) + 1;
    const rows = Math.min(height, Math.ceil(BATCH_BYTES / Math.max(this.#lineBytes, outputBytes)));
    this.#lines = new Uint8Array(rows * this.#lineBytes);
    this.#above = new Uint8Array(this.#lineBytes - 1);
    this.#output = new Uint8Array(rows * outputBytes);
  }

  /** The next few rows as Netpbm has them. Damage is thrown only once the sound rows before it have been given. */
  *read(): Routine<Uint8Array> {
    if (this.#damage) throw this.#damage;
    const { png, writer, data, report, position } = this.#image;
    const lineBytes = this.#lineBytes;
    const outputBytes = this.#width * writer.pixelBytes;
    const wanted = this.#lines.subarray(0, this.rowsLeft * lineBytes);
    const filled = yield* data.read(wanted);
    if (filled < wanted.length)
      this.#damage = data.damage ?? new BrokenInput('has too little image data: rows are missing');

    let above = this.#above;
    let count = 0;
    for (let at = 0; at + lineBytes <= filled; at += lineBytes) {
      const row = wanted.subarray(at + 1, at + lineBytes);
      if (!unfilter(wanted[at], row, above, storedRowBytes(png, 1))) {
        this.#damage = new BrokenInput(`has damaged image data (there is no filter ${wanted[at]})`);
        break;
      }
      if (!writer.write(row, this.#width, this.#output.subarray(count * outputBytes))) {
        report.damage('BAD_SAMPLE', 'The PNG has a pixel that is not in its palette', position);
      }
      above = row;
      count++;
    }
    this.#above.set(above);
    this.rowsLeft -= count;
    return this.#output.subarray(0, count * outputBytes);
  }
}

/** Lays the seven parts into one raster. */
function* deinterlace(image: PngImage, raster: Uint8Array): Routine<void> {
  const { width, height } = image.png;
  const { pixelBytes } = image.writer;
  for (const { left, top, across, down } of ADAM7) {
    const columns = Math.ceil((width - left) / across);
    if (columns < 1 || top >= height) continue;
    const batches = new RowBatches(image, columns, Math.ceil((height - top) / down));
    for (let row = top; batches.rowsLeft > 0; ) {
      const pixels = yield* batches.read();
      for (let from = 0; from < pixels.length; row += down) {
        for (let column = left; column < width; column += across) {
          const to = (row * width + column) * pixelBytes;
          for (let byte = 0; byte < pixelBytes; byte++) raster[to + byte] = pixels[from++];
        }
      }
    }
  }
}

/** Yields the Netpbm raster of a PNG. */
export function* readRaster(image: PngImage): Unpacker {
  const { png, writer } = image;
  if (png.isInterlaced) {
    const raster = new Uint8Array(png.width * png.height * writer.pixelBytes);
    try {
      yield* deinterlace(image, raster);
    } catch (error) {
      // The parts that came before the damage are a coarse picture of the whole.
      const isWorthKeeping = error instanceof BrokenInput && image.report.mode === 'recover' && raster.some(Boolean);
      if (isWorthKeeping) yield { unpacked: raster };
      throw error;
    }
    // In one piece, so that going back in it does not make a second one.
    yield { unpacked: raster };
    return;
  }
  const batches = new RowBatches(image, png.width, png.height);
  while (batches.rowsLeft > 0) yield { unpacked: yield* batches.read() };
}
