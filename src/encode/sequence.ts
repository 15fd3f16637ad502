import { sizeOf } from '../arrays.js';
import { isFloat, isFromVips, isPlain, MAGICS } from '../header/magic.js';
import { checkObject, checkSamples, oneOf } from '../options.js';
import { describeShape } from '../pixels/describe.js';
import type { Header, ImageLike, Magic, Samples, Shape } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';
import { checkEncodeOptions, chooseHeader, type EncodeOptions, type Format, formatOf } from './choose-header.js';
import { fileRowsOf } from './encode.js';
import { encodeHeader } from './header-text.js';
import { encodeRowsInPieces } from './rows.js';
import { writable } from './tuple-type.js';

/** What `writeHeader` needs. A reader's `Header` will do, and its `magic` and `comments` are then the defaults. */
export interface HeaderLike extends Partial<Omit<Header, 'comments' | 'rowOrder'>>, EncodeOptions {
  width: number;
  height: number;
}

/** For a header that does not say. PAM and PFM need a magic number or a count to tell. */
function impliedChannels(format: Format | undefined, magic: Magic | undefined): number {
  if (format === 'ppm' || magic === 'PF') return 3;
  if (format === 'pbm' || format === 'pgm' || magic === 'Pf') return 1;
  throw new TypeError('header.channels must be a number, unless the format tells how many there are');
}

/** A reader's `rowOrder` describes the file that was read, and asks for nothing. */
function optionsIn({ format, plain, comments, rowOrder, headerLength }: HeaderLike): EncodeOptions {
  return { format, plain, comments, rowOrder: headerLength ? undefined : rowOrder };
}

/** The later one wins, but `undefined` never does. */
function merge(...layers: (EncodeOptions | undefined)[]): EncodeOptions {
  const checked = layers.map(checkEncodeOptions);
  const last = <Key extends keyof EncodeOptions>(key: Key): EncodeOptions[Key] =>
    checked.findLast((layer) => layer[key] !== undefined)?.[key];
  return { format: last('format'), plain: last('plain'), comments: last('comments'), rowOrder: last('rowOrder') };
}

/** The order of headers and rows in a stream. Each call gives the bytes to write, or throws and changes nothing. */
export class Sequence {
  readonly #defaults: EncodeOptions;
  #open: { header: Header; shape: Shape; rows: number } | undefined;
  #finished = false;

  constructor(options: EncodeOptions | undefined) {
    this.#defaults = merge(options);
  }

  header(given: HeaderLike, own: EncodeOptions | undefined): Iterable<Uint8Array> {
    this.#checkBetweenImages();
    const magic = oneOf('header.magic', checkObject('header', given).magic, MAGICS);
    const asked = merge(optionsIn(given), this.#defaults, own);
    if (isFromVips(given) && given.rowOrder === 'top-first' && !asked.rowOrder) {
      const remedy = 'use writeImage, or pass the rowOrder in which you will give them';
      throw new RangeError(`This header's rows come top first, as libvips writes them, and a PFM's do not; ${remedy}`);
    }
    const format = asked.format ?? (magic && formatOf(magic));
    const plain = asked.plain ?? (!asked.format && magic !== undefined && isPlain({ magic }));
    const comments = format === 'pfm' ? merge(this.#defaults, own).comments : asked.comments;
    const hasFloats = magic ? isFloat(magic) : format === 'pfm' && (given.maxval ?? 1) === 1;
    const { channels = impliedChannels(format, magic), maxval = hasFloats || format === 'pbm' ? 1 : 255 } = given;
    const described = describeShape('header', { ...given, channels, maxval }, hasFloats ? FLOAT : WORD);
    // A reader's header may have a tuple type that the decoder only warned of.
    const shape = given.headerLength ? writable(described) : described;
    const header = chooseHeader(shape, hasFloats, { ...asked, format, plain, comments }, given);
    const bytes = encodeHeader(header);
    this.#open = { header, shape, rows: 0 };
    return [bytes];
  }

  rows(given: Samples): Iterable<Uint8Array> {
    const open = this.#open;
    const data = checkSamples('rows', given);
    if (!open) {
      this.#checkBetweenImages();
      throw new TypeError('There is no image to add rows to; call writeHeader first');
    }
    const { header, shape } = open;
    const rowSamples = shape.width * shape.channels;
    const height = data.length / rowSamples;
    if (!Number.isInteger(height)) {
      throw new RangeError(`rows has length ${data.length}, which is no whole number of rows of ${rowSamples} samples`);
    }
    if (open.rows + height > shape.height) {
      throw new RangeError(
        `Too many rows: the header says ${shape.height}, and these would make ${open.rows + height}`,
      );
    }
    const size = sizeOf(data);
    const takesFloats = isFloat(header.magic) && shape.maxval === 1;
    if ((size === FLOAT && !takesFloats) || (size === BYTE && shape.maxval > 255)) {
      throw new TypeError(
        `rows must be a ${shape.maxval > 255 ? 'Uint16Array' : 'Uint8Array'} for maxval ${shape.maxval}`,
      );
    }
    const bytes = height ? encodeRowsInPieces({ header, pixels: { ...shape, height, data } }) : [];
    open.rows += height;
    return bytes;
  }

  image(image: ImageLike, own: EncodeOptions | undefined): Iterable<Uint8Array> {
    this.#checkBetweenImages();
    const bytes = encodeRowsInPieces(fileRowsOf(image, merge(this.#defaults, own)));
    this.#open = undefined;
    return bytes;
  }

  finish(): void {
    if (!this.#finished) this.#checkBetweenImages();
    this.#open = undefined;
    this.#finished = true;
  }

  #checkBetweenImages(): void {
    const open = this.#open;
    if (this.#finished) throw new TypeError('This writer has finished; make a new one');
    if (open && open.rows < open.shape.height) {
      throw new RangeError(`Too few rows: the header says ${open.shape.height}, but only ${open.rows} were written`);
    }
  }
}
