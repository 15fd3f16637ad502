import { CR, type Cursor, HASH, isBlank, LF, textAt, WORD_END } from '../cursor.js';
import type { Report } from '../errors.js';
import type { Header } from '../types.js';
import { badField, type Fields, setNumber, type ToText } from './fields.js';
import { isBitmap, isFloat, MAX_DIMENSION } from './magic.js';

const PNM_FIELDS = ['width', 'height', 'maxval'] as const;

/** P1 to P6 and PFM: two or three numbers between whitespace and comments. */
export class PnmFields implements Fields {
  readonly #count: number;
  #index = 0;
  #token = '';
  #start = 0;
  #comment: string | undefined;
  /** Where a comment began, while nothing but comments has followed a number. */
  #touching = 0;
  #separated = false;
  readonly #header: Header;
  readonly #report: Report;
  readonly #toText: ToText;

  constructor(header: Header, report: Report, toText: ToText) {
    this.#header = header;
    this.#report = report;
    this.#toText = toText;
    this.#count = isBitmap(header.magic) ? 2 : 3;
  }

  need(): number {
    return (this.#count - this.#index) * 2 + (this.#token ? -1 : this.#comment === undefined ? 0 : 1);
  }

  take(byte: number, position: number, cursor: Cursor): boolean {
    const header = this.#header;
    const report = this.#report;
    if (this.#comment !== undefined) {
      if (byte !== LF && byte !== CR) {
        this.#comment += String.fromCharCode(byte);
        return false;
      }
      header.comments.push(this.#toText(this.#comment));
      this.#comment = undefined;
    } else if (byte === HASH) {
      if (this.#token) this.#touching = position;
      this.#endToken();
      this.#comment = '';
      if (this.#index === this.#count) this.#misplaced('in place of the last separator', position);
      if (isFloat(header.magic)) this.#misplaced('in a PFM header', position);
      return false;
    } else if (isBlank(byte)) {
      this.#endToken();
      this.#touching = 0;
    } else {
      const character = String.fromCharCode(byte);
      if (!this.#separated && header.magic + character === 'PF4') {
        Object.assign(header, { magic: 'PF4', channels: 4, tupleType: 'RGB_ALPHA' });
        return false;
      }
      if (!this.#separated)
        badField(report, 'text after the magic number', character + textAt(cursor, WORD_END), 'whitespace', position);
      if (!this.#token) this.#start = position;
      this.#token += character;
      // Where the token can be no number any more, there is no need to wait for its end.
      const isHopeless = byte < 48 || byte > 57 || (this.#token.length === 40 && +this.#token > MAX_DIMENSION);
      if (this.#isScale() ? !/[-+.\de]/i.test(character) : isHopeless) {
        this.#token += textAt(cursor, WORD_END);
        this.#endToken();
      }
      if (this.#touching) this.#misplaced('between two digits', this.#touching);
      this.#touching = 0;
    }
    this.#separated = true;
    return this.#index === this.#count;
  }

  #isScale(): boolean {
    return this.#index === 2 && isFloat(this.#header.magic);
  }

  #endToken(): void {
    const token = this.#token;
    if (!token) return;
    const header = this.#header;
    if (this.#isScale()) {
      header.scale = /[\d.]$/.test(token) && !/[^-+.\de]/i.test(token) ? +token : 0;
      if (!header.scale || !Number.isFinite(header.scale))
        badField(this.#report, 'scale', token, 'a nonzero number', this.#start);
    } else setNumber(header, this.#report, PNM_FIELDS[this.#index], token, this.#start);
    this.#token = '';
    this.#index++;
  }

  #misplaced(where: string, position: number): void {
    this.#report.warn('NONSTANDARD', `A comment stands ${where}; move it`, position);
  }
}
