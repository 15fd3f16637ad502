import { CR, type Cursor, HASH, isBlank, LF, positionOf, textAt } from '../cursor.js';
import { type Report, showText } from '../errors.js';
import { fault, REPAIR } from '../faults.js';
import { fromUtf8 } from '../text.js';
import type { Header, Magic, Step } from '../types.js';
import type { Fields, ToText } from './fields.js';
import { isBitmap, isFloat, isFromVips, isPlain, isRgb } from './magic.js';
import { PamFields } from './pam-fields.js';
import { PnmFields } from './pnm-fields.js';
import { type ForeignFormat, isTar, magicOf, SIGNATURES, TAR, UTF8_MARK, utf16OrderOf } from './signatures.js';

const fromUnits: ToText = (raw) => raw.trim();

const fromBytes: ToText = (raw) => fromUtf8(raw).trim();

const SHORTEST_HEADER = 'P4 1 1 ';
/** The first byte of a UTF-16 byte-order mark is this or the next. */
const LEAST_MARK_BYTE = 0xfe;

function impliedTupleType(magic: Magic): string {
  if (magic === 'P7') return '';
  if (isRgb(magic)) return 'RGB';
  return isBitmap(magic) ? 'BLACKANDWHITE' : 'GRAYSCALE';
}

/**
 * The one header parser. It takes input in pieces of any size, and never looks past the header's last byte. It finds
 * the magic number itself, and hands what follows to the `Fields` of that format.
 */
export class HeaderScanner {
  /** It is filled in as its fields come, and is whole once `scan` has returned true. */
  readonly header: Header = {
    magic: 'P1',
    width: 0,
    height: 0,
    channels: 1,
    maxval: 1,
    tupleType: '',
    comments: [],
    headerLength: 0,
    rowOrder: 'top-first',
  };
  /** The header ended in CR, or for PAM in CR LF: the mark of Windows text mode, if the raster is raw. */
  endsInCr = false;
  /** The header has no LF, and some line before its last has ended in CR. */
  usesCrAlone = false;
  /** While no magic number has been found: what has been consumed, from the first byte that is no whitespace. */
  passed = '';
  readonly #toText: ToText;
  /** Set once the magic number has been read. */
  #fields: Fields | undefined;
  /** Set inside a comment that stands before the magic number. */
  #comment: string | undefined;
  /** What has been seen of the magic number, or of whatever stands in its place. */
  #opening = '';
  #magicAt = 0;
  #hasUtf8Mark = false;
  #hasLf = false;
  #previous = 0;

  /** With `isUtf16`, the input is code units instead of bytes. */
  constructor(
    readonly report: Report,
    private readonly start: number,
    private readonly maxHeaderBytes: number,
    private readonly isUtf16: boolean = false,
  ) {
    this.#toText = isUtf16 ? fromUnits : fromBytes;
  }

  /** Nothing but whitespace has been seen. */
  get blank(): boolean {
    return this.#opening === '' && this.#comment === undefined && this.header.comments.length === 0;
  }

  /** The least number of bytes that can finish the header. */
  need(): number {
    if (this.#fields) return this.#fields.need();
    return this.#opening === '' ? SHORTEST_HEADER.length : 1;
  }

  /** Consumes header bytes, and is true once the cursor stands on the first raster byte. */
  scan(cursor: Cursor): boolean {
    try {
      return this.#scan(cursor);
    } catch (error) {
      // A tar archive begins with a file's name, which can look like anything, so it is known only by failing.
      if (cursor.base === 0 && this.start === 0 && isTar(cursor.bytes)) this.#refuse(cursor, TAR);
      throw error;
    }
  }

  #scan(cursor: Cursor): boolean {
    const { bytes, base } = cursor;
    const limit = this.start + (this.isUtf16 ? this.maxHeaderBytes / 2 : this.maxHeaderBytes);
    while (cursor.at < bytes.length) {
      const position = base + cursor.at;
      if (position + 1 > limit) {
        const raise: Step = { action: 'raise', option: 'maxHeaderBytes', limit: this.maxHeaderBytes };
        this.report.fail('LIMIT_EXCEEDED', fault('The header has too many bytes', raise), position);
      }
      const byte = bytes[cursor.at++];
      if (!this.#fields) this.#seekMagic(byte, position, cursor);
      else if (this.#fields.take(byte, position, cursor)) {
        this.#finish(byte, position + 1);
        return true;
      }
      if (byte === LF) this.#hasLf = true;
      else if (byte === CR) this.usesCrAlone = true;
      this.#previous = byte;
    }
    return false;
  }

  /** The input has ended before the header did. */
  truncated(cursor: Cursor): never {
    // More bytes could have made these openings another format's signature, but never a magic number.
    const isForeign = /^([BIM\xfd]|\0.|[Pp].)/.test(this.#opening);
    if (!this.#fields && isForeign) this.#refuse(cursor);
    const message = this.blank
      ? 'The input is empty'
      : `The input ends in the header, at least ${this.need()} bytes short`;
    return this.report.fail('TRUNCATED', message, positionOf(cursor));
  }

  #seekMagic(byte: number, position: number, cursor: Cursor): void {
    if (this.passed !== '' || !isBlank(byte)) this.passed += String.fromCharCode(byte);
    if (position === 1 && !this.isUtf16 && utf16OrderOf(this.#previous, byte)) {
      this.report.fail('TEXT_ENCODING', fault('The input is UTF-16', { action: 'look ahead' }), 0);
    }
    if (this.#comment !== undefined) {
      if (byte === LF || byte === CR) {
        this.header.comments.push(this.#toText(this.#comment));
        this.#comment = undefined;
      } else this.#comment += String.fromCharCode(byte);
    } else if (this.#opening === '' && byte === HASH) this.#comment = '';
    else if (this.#opening !== '' || !isBlank(byte)) this.#extendOpening(byte, position, cursor);
  }

  #extendOpening(byte: number, position: number, cursor: Cursor): void {
    if (this.#opening === '') this.#magicAt = position;
    this.#opening += String.fromCharCode(byte);
    const opening = this.#opening;
    if (opening === 'P') return;
    const magic = magicOf(opening);
    if (magic) {
      this.passed = '';
      this.#fields = this.#startFields(magic);
      // PH and Ph are told only by the blank after them, which belongs to the fields.
      if (opening.length > magic.length) this.#fields.take(byte, position, cursor);
      return;
    }
    const mayBecomeMagic = /^[Pp][Hh]?$/.test(opening);
    const mayBecomeUtf16Mark = position === 0 && byte >= LEAST_MARK_BYTE;
    if (mayBecomeMagic || mayBecomeUtf16Mark) return;
    if (this.#magicAt === 0 && UTF8_MARK.startsWith(opening)) {
      if (opening === UTF8_MARK) this.#passUtf8Mark();
      return;
    }
    const signature = SIGNATURES.find(({ start }) => start.startsWith(opening));
    if (!signature || signature.start === opening) this.#refuse(cursor, signature);
  }

  #passUtf8Mark(): void {
    this.report.warn('TEXT_ENCODING', fault('The input begins with a UTF-8 byte-order mark', 'save it as ASCII'), 0);
    this.#hasUtf8Mark = true;
    this.#opening = '';
  }

  /** `format` is what the input is instead, where that is known. */
  #refuse(cursor: Cursor, format?: ForeignFormat): never {
    // Quote its first line or, if that looks like a magic number, its first word.
    const end = /^P\d/.test(this.#opening) ? /\s/ : /[\r\n]/;
    const text = (this.#opening + textAt(cursor)).split(end)[0];
    const found = format ? `is ${format.name}` : `begins with ${showText(text)}, not P1 to P7, PF or Pf`;
    const remedies = format ? (format.remedies ?? []) : [REPAIR];
    return this.report.fail('BAD_MAGIC', fault(`Not a Netpbm image: the input ${found}`, ...remedies), this.#magicAt);
  }

  #startFields(magic: Magic): Fields {
    const { header, report } = this;
    const expectedAt = this.#hasUtf8Mark && !this.isUtf16 ? UTF8_MARK.length : this.start;
    if (this.#magicAt > expectedAt) {
      report.warn('NONSTANDARD', 'Whitespace or a comment stands before the magic number', expectedAt);
    }
    if (this.#opening[0] === 'p') report.warn('NONSTANDARD', `The magic number must be ${magic}`, this.#magicAt);
    header.magic = magic;
    header.channels = isRgb(magic) ? 3 : 1;
    header.tupleType = impliedTupleType(magic);
    return magic === 'P7' ? new PamFields(header, report, this.#toText) : new PnmFields(header, report, this.#toText);
  }

  #finish(lastByte: number, end: number): void {
    const { header } = this;
    const length = end - this.#magicAt;
    header.headerLength = this.isUtf16 ? length * 2 : length;
    if (isFloat(header.magic) && !isFromVips(header)) header.rowOrder = 'bottom-first';
    if (isPlain(header)) return;
    this.usesCrAlone &&= !this.#hasLf && lastByte === CR;
    // A PAM header always ends in LF.
    this.endsInCr = (header.magic === 'P7' ? this.#previous : lastByte) === CR;
    if (this.isUtf16) {
      this.report.fail('TEXT_ENCODING', fault('The input is UTF-16, which ruins raw samples', 'save it in binary'), 0);
    }
  }
}
