import { checkSamples, type Settings, wholeNumber } from '../options.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import type { Header, Image, Samples, Warning } from '../types.js';
import { leaveImage, readHeader } from './between-images.js';
import type { RowReader } from './row-reader.js';

/** What `PnmReader` and `AsyncPnmReader` share: their place among the images of the input, and their calls as routines. */
export class ImageReader {
  readonly input: InputBuffer;
  readonly #settings: Settings;
  /** The image whose header was read last. */
  #current: RowReader | undefined;
  /** The input holds no further image. */
  #isFinished = false;

  constructor(input: InputBuffer, settings: Settings) {
    this.input = input;
    this.#settings = settings;
  }

  get warnings(): Warning[] {
    return this.#current?.raster.report.warnings ?? [];
  }

  *readHeader(): Routine<Header | null> {
    const rows = yield* this.#nextImage();
    // A copy, so that nothing the caller does to it can misguide the parser.
    return rows ? { ...rows.raster.header } : null;
  }

  *readRows(count: number, into: Samples | undefined): Routine<Samples> {
    wholeNumber('count', count, 0);
    if (!this.#current) throw new TypeError('There is no image to take rows from; call readHeader first');
    return yield* this.#current.readRows(count, this.#chooseInto(into));
  }

  *readImage(given: Samples | undefined): Routine<Image | null> {
    const into = this.#chooseInto(given);
    const rows = this.#current?.row === 0 ? this.#current : yield* this.#nextImage();
    return rows ? yield* rows.readImage(into) : null;
  }

  #chooseInto(given: Samples | undefined): Samples | undefined {
    return given === undefined ? this.#settings.into : checkSamples('into', given);
  }

  /** Undefined if no image follows. */
  *#nextImage(): Routine<RowReader | undefined> {
    const { input } = this;
    if (this.#current && !this.#isFinished) this.#isFinished = !(yield* leaveImage(this.#current));
    if (this.#isFinished) return undefined;

    const rows = yield* readHeader(input, this.#settings, true);
    if (rows) this.#current = rows;
    else this.#isFinished = true;
    // A PAM header shows its CR LF without a byte of the raster, so the warning can come with it.
    if (rows?.raster.header.magic === 'P7') yield* rows.prepare(0);
    return rows;
  }
}
