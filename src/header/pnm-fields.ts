import { CR, type Cursor, HASH, isBlank, isDigit, LF, SPACE, textAt, WORD_END } from '../cursor.js';
import { fault } from '../faults.js';
import { badField, Fields, setNumber } from './fields.js';
import { isBitmap, isFloat, isFromVips, MAX_DIMENSION } from './magic.js';

const PNM_FIELDS = ['width', 'height', 'maxval'] as const;

/** A number this long is refused without waiting for its end, unless its leading zeros keep it in range. */
const LONG_NUMBER = 40;

const NOT_IN_A_SCALE = /[^-+.\de]/i;

/** P1 to P6 and PFM: two or three numbers between whitespace and comments. */
export class PnmFields extends Fields {
  /** How many numbers the header has, and how many have been read. */
  readonly #count = isBitmap(this.header.magic) ? 2 : 3;
  #index = 0;
  /** The text so far of the number that is being read, and where it began. */
  #token = '';
  #tokenAt = 0;
  /** Set inside a comment. */
  #comment: string | undefined;
  /** Where a comment began that touches the last digit of a number. Whitespace clears it. */
  #touchingCommentAt: number | undefined;
  /** Whitespace or a comment has followed the magic number. */
  #isSeparated = false;
  /** Blanks follow the scale, and the header ends at the next LF. */
  #isPadded = false;

  need(): number {
    if (this.#isPadded) return 1;
    // Each number takes a digit and the byte that ends it.
    const bytes = (this.#count - this.#index) * 2;
    if (this.#token !== '') return bytes - 1;
    return this.#comment === undefined ? bytes : bytes + 1;
  }

  take(byte: number, position: number, cursor: Cursor): boolean {
    if (this.#isPadded) return this.#takePadding(byte, position, cursor);
    if (this.#comment !== undefined) {
      if (byte !== LF && byte !== CR) {
        this.#comment += String.fromCharCode(byte);
        return false;
      }
      this.header.comments.push(this.toText(this.#comment));
      this.#comment = undefined;
      this.#isSeparated = true;
    } else if (byte === HASH) {
      this.#startComment(position);
      return false;
    } else if (isBlank(byte)) {
      this.#endToken();
      this.#touchingCommentAt = undefined;
      this.#isSeparated = true;
    } else if (this.#isSeparated) this.#extendToken(byte, position, cursor);
    else this.#extendMagic(String.fromCharCode(byte), position, cursor);
    if (this.#index < this.#count) return false;
    this.#isPadded = byte === SPACE && isFromVips(this.header);
    return !this.#isPadded;
  }

  #takePadding(byte: number, position: number, cursor: Cursor): boolean {
    if (isBlank(byte)) return byte === LF;
    const text = String.fromCharCode(byte) + textAt(cursor, WORD_END);
    return badField(this.report, "text after libvips's scale", text, 'a line feed', position);
  }

  #startComment(position: number): void {
    if (this.#token !== '') this.#touchingCommentAt = position;
    this.#endToken();
    this.#comment = '';
    if (this.#index === this.#count) this.#warnOfComment('in place of the last separator', position);
    if (isFloat(this.header.magic)) this.#warnOfComment('in a PFM header', position);
  }

  /** PF4 is the only magic number that has a third character. */
  #extendMagic(character: string, position: number, cursor: Cursor): void {
    const header = this.header;
    if (header.magic + character !== 'PF4') {
      const text = character + textAt(cursor, WORD_END);
      badField(this.report, 'text after the magic number', text, 'whitespace', position);
    }
    header.magic = 'PF4';
    header.channels = 4;
    header.tupleType = 'RGB_ALPHA';
  }

  #extendToken(byte: number, position: number, cursor: Cursor): void {
    if (this.#token === '') this.#tokenAt = position;
    this.#token += String.fromCharCode(byte);
    if (this.#isHopeless(byte)) {
      this.#token += textAt(cursor, WORD_END);
      this.#endToken();
    }
    if (this.#touchingCommentAt !== undefined) this.#warnOfComment('between two digits', this.#touchingCommentAt);
    this.#touchingCommentAt = undefined;
  }

  /** True if the token, which ends in this byte, can no longer become valid. Then its end is not waited for. */
  #isHopeless(byte: number): boolean {
    if (this.#isScale()) return NOT_IN_A_SCALE.test(String.fromCharCode(byte));
    return !isDigit(byte) || (this.#token.length === LONG_NUMBER && Number(this.#token) > MAX_DIMENSION);
  }

  #isScale(): boolean {
    return this.#index === 2 && isFloat(this.header.magic);
  }

  #endToken(): void {
    const token = this.#token;
    if (token === '') return;
    if (this.#isScale()) this.#setScale(token);
    else setNumber(this.header, this.report, PNM_FIELDS[this.#index], token, this.#tokenAt);
    this.#token = '';
    this.#index++;
  }

  #setScale(token: string): void {
    const scale = Number(token);
    if (NOT_IN_A_SCALE.test(token) || scale === 0 || !Number.isFinite(scale)) {
      badField(this.report, 'scale', token, 'a nonzero number', this.#tokenAt);
    }
    this.header.scale = scale;
  }

  #warnOfComment(where: string, position: number): void {
    this.report.warn('NONSTANDARD', fault(`A comment stands ${where}`, 'move it'), position);
  }
}
