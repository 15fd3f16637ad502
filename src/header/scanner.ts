import { CR, type Cursor, HASH, isBlank, LF, positionOf, textAt } from '../cursor.js';
import { REPAIR_REMEDY, type Report, showText } from '../errors.js';
import { fromUtf8 } from '../text.js';
import type { Header, Magic } from '../types.js';
import type { Fields, ToText } from './fields.js';
import { isBitmap, isPlain } from './magic.js';
import { PamFields } from './pam-fields.js';
import { PnmFields } from './pnm-fields.js';
import { magicOf, SIGNATURES, UTF8_MARK, utf16HighByte } from './signatures.js';

const trimmed: ToText = (raw) => raw.trim();

const fromBytes: ToText = (raw) => fromUtf8(raw).trim();

/** The one header parser. It takes input in pieces of any size, and never looks past the header's last byte. */
export class HeaderScanner {
  /** Whole once `scan` has returned true. */
  header!: Header;
  /** The header ended in CR, or for PAM in CR LF: the mark of Windows text mode, if the raster is raw. */
  endsInCr = false;
  #fields: Fields | undefined;
  readonly #comments: string[] = [];
  #comment: string | undefined;
  /** What has been seen of the magic number. */
  #opening = '';
  #magicAt = 0;
  #previous = 0;
  readonly #toText: ToText;
  readonly report: Report;
  readonly #start: number;
  readonly #maxHeaderBytes: number;
  readonly #unitBytes: number;

  /** `unitBytes` is 2 where the input is UTF-16 code units. */
  constructor(report: Report, start: number, maxHeaderBytes: number, unitBytes: number = 1) {
    this.report = report;
    this.#start = start;
    this.#maxHeaderBytes = maxHeaderBytes;
    this.#unitBytes = unitBytes;
    this.#toText = unitBytes > 1 ? trimmed : fromBytes;
  }

  /** Nothing but whitespace has been seen. */
  get blank(): boolean {
    return !this.#fields && !this.#opening && this.#comment === undefined && !this.#comments.length;
  }

  /** The least number of bytes that can finish the header. The shortest of all is "P4 1 1 ". */
  need(): number {
    return this.#fields ? this.#fields.need() : this.#opening ? 1 : 7;
  }

  /** Consumes header bytes, and is true once the cursor stands on the first raster byte. */
  scan(cursor: Cursor): boolean {
    const { bytes, base } = cursor;
    const limit = this.#start + this.#maxHeaderBytes / this.#unitBytes;
    while (cursor.at < bytes.length) {
      const position = base + cursor.at;
      if (position + 1 > limit) {
        const message = `The header is longer than maxHeaderBytes (${this.#maxHeaderBytes}); raise it`;
        this.report.fail('LIMIT_EXCEEDED', message, position);
      }
      const byte = bytes[cursor.at++];
      if (!this.#fields) this.#seekMagic(byte, position, cursor);
      else if (this.#fields.take(byte, position, cursor)) return this.#finish(byte, position + 1);
      this.#previous = byte;
    }
    return false;
  }

  /** The input has ended before the header did. */
  truncated(cursor: Cursor): never {
    // These could only have become another format's signature.
    if (!this.#fields && /^([BIM\xfd]|\0.|[Pp].)/.test(this.#opening)) this.#refuse(cursor);
    const message = this.blank
      ? 'The input is empty'
      : `The input ends in the header, at least ${this.need()} bytes short`;
    return this.report.fail('TRUNCATED', message, positionOf(cursor));
  }

  #seekMagic(byte: number, position: number, cursor: Cursor): void {
    const [report, previous] = [this.report, this.#previous];
    if (position === 1 && this.#unitBytes < 2 && utf16HighByte(previous, byte) !== undefined) {
      report.fail('TEXT_ENCODING', 'The input is UTF-16; use decode or decodeFrom', 0);
    }
    if (this.#comment !== undefined) {
      if (byte === LF || byte === CR) {
        this.#comments.push(this.#toText(this.#comment));
        this.#comment = undefined;
      } else this.#comment += String.fromCharCode(byte);
    } else if (!this.#opening && (byte === HASH || isBlank(byte))) {
      if (byte === HASH) this.#comment = '';
    } else this.#extendOpening(byte, position, cursor);
  }

  #extendOpening(byte: number, position: number, cursor: Cursor): void {
    if (!this.#opening) this.#magicAt = position;
    this.#opening += String.fromCharCode(byte);
    const [opening, report, magicAt] = [this.#opening, this.report, this.#magicAt];
    if (opening === 'P') return;
    const magic = magicOf(opening);
    if (magic) {
      this.#begin(magic);
      if (opening.length > 2) this.#fields?.take(byte, position, cursor);
      return;
    }
    if (/^[Pp][Hh]?$/.test(opening) || (!position && byte > 253)) return;
    if (!magicAt && UTF8_MARK.startsWith(opening)) {
      if (opening !== UTF8_MARK) return;
      report.warn('TEXT_ENCODING', 'The input begins with a UTF-8 byte-order mark; save it as ASCII', 0);
      this.#opening = '';
      return;
    }
    const match = SIGNATURES.find(([start]) => start.startsWith(opening));
    if (match && match[0] !== opening) return;
    this.#refuse(cursor, match?.[1]);
  }

  /** `name` says what the input is instead, where that is known. */
  #refuse(cursor: Cursor, name?: string): never {
    // Its first line or, if that looks like a magic number, its first word.
    const [text] = (this.#opening + textAt(cursor)).split(/^P\d/.test(this.#opening) ? /\s/ : /[\r\n]/);
    const found = name ? `is ${name}` : `begins with ${showText(text)}, not P1 to P7, PF or Pf; ${REPAIR_REMEDY}`;
    return this.report.fail('BAD_MAGIC', `Not a Netpbm image: the input ${found}`, this.#magicAt);
  }

  #begin(magic: Magic): void {
    const [report, magicAt] = [this.report, this.#magicAt];
    const start = report.warnings.length && this.#unitBytes < 2 ? UTF8_MARK.length : this.#start;
    if (magicAt > start) report.warn('NONSTANDARD', 'Whitespace or a comment stands before the magic number', start);
    if (this.#opening[0] === 'p') report.warn('NONSTANDARD', `The magic number must be ${magic}`, magicAt);
    const isColor = '36FH'.includes(magic[1]);
    this.header = {
      magic,
      width: 0,
      height: 0,
      channels: isColor ? 3 : 1,
      maxval: 1,
      tupleType: magic === 'P7' ? '' : isColor ? 'RGB' : isBitmap(magic) ? 'BLACKANDWHITE' : 'GRAYSCALE',
      comments: this.#comments,
      headerLength: 0,
    };
    this.#fields = new (magic === 'P7' ? PamFields : PnmFields)(this.header, report, this.#toText);
  }

  #finish(lastByte: number, end: number): true {
    const header = this.header;
    header.headerLength = (end - this.#magicAt) * this.#unitBytes;
    this.endsInCr = !isPlain(header) && (header.magic === 'P7' ? this.#previous : lastByte) === CR;
    if (this.#unitBytes > 1 && !isPlain(header)) {
      const message = 'The input is UTF-16, which ruins raw samples; save it in binary';
      this.report.fail('TEXT_ENCODING', message, 0);
    }
    return true;
  }
}
