import { skipBlanks } from '../cursor.js';
import { checkSamples, type Settings, wholeNumber } from '../options.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import type { Header, Image, Samples, Warning } from '../types.js';
import { readHeader, readLine } from './between-images.js';
import type { RowReader } from './row-reader.js';

/** What `PnmReader` and `AsyncPnmReader` share: their place among the images of the input, and their calls as routines. */
export class ImageReader {
  /** The image whose header was read last. */
  #current: RowReader | undefined;
  /** What was read last. After the 'end', the input holds no further image. */
  #last: 'nothing' | 'image' | 'line' | 'end' = 'nothing';

  constructor(
    readonly input: InputBuffer,
    private readonly settings: Settings,
  ) {}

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

  *readLine(): Routine<string | null> {
    if (this.#last === 'image' && this.#current?.rowsLeft) {
      throw new TypeError('readLine was called in the middle of an image; read the rest of its rows first');
    }
    this.#last = 'line';
    return yield* readLine(this.input, this.settings);
  }

  #chooseInto(given: Samples | undefined): Samples | undefined {
    return given === undefined ? this.settings.into : checkSamples('into', given);
  }

  /** Undefined if no image follows. */
  *#nextImage(): Routine<RowReader | undefined> {
    const { input } = this;
    if (this.#last === 'image' && !(yield* (this.#current as RowReader).leave('all'))) this.#last = 'end';
    if (this.#last === 'end') return undefined;
    // Blank lines before an image are ordinary once it is not the start of a file.
    if (this.#last === 'line') while (!skipBlanks(input) && (yield* input.fill(1)));
    const rows = yield* readHeader(input, this.settings, true);
    this.#last = rows ? 'image' : 'end';
    this.#current = rows ?? this.#current;
    return rows;
  }
}
