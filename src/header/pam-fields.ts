import { type Cursor, isBlank, LF, textAt, WORD_END } from '../cursor.js';
import { fault } from '../faults.js';
import { badField, Fields, type NumberField, setNumber } from './fields.js';
import { contradictsTupleType } from './tuple-type.js';

/** A longer word is refused without waiting for its end. */
const LONG_KEYWORD = 20;
const LAST_LINE = 'ENDHDR\n';

const PAM_FIELDS: Record<string, NumberField> = {
  WIDTH: 'width',
  HEIGHT: 'height',
  DEPTH: 'channels',
  MAXVAL: 'maxval',
};

/** PAM: lines of a keyword and a value, up to ENDHDR. */
export class PamFields extends Fields {
  #keyword = '';
  /** Undefined until the keyword has ended. */
  #value: string | undefined;
  #start = 0;
  #lines = 0;
  /** Checked only at the end, because the last of a repeated number wins. */
  readonly #numbers: Record<string, { token: string; position: number } | undefined> = {};
  /** Where the first TUPLTYPE line began. */
  #tupleTypeAt: number | undefined;

  need(): number {
    const mayBeLastLine = this.#value === undefined || this.#keyword === 'ENDHDR';
    if (mayBeLastLine) return Math.max(1, LAST_LINE.length - this.#keyword.length);
    // This line must end first.
    return 1 + LAST_LINE.length;
  }

  take(byte: number, position: number, cursor: Cursor): boolean {
    if (byte === LF) return this.#endLine();
    if (this.#value !== undefined) this.#value += String.fromCharCode(byte);
    else if (!isBlank(byte)) {
      if (!this.#keyword) this.#start = position;
      this.#keyword += String.fromCharCode(byte);
      if (this.#keyword === '#') this.#value = '';
      else if (this.#keyword.length > LONG_KEYWORD) {
        this.#keyword += textAt(cursor, WORD_END);
        this.#endLine();
      }
    } else if (this.#keyword) this.#value = '';
    return false;
  }

  #endLine(): boolean {
    const { header, report } = this;
    const keyword = this.#keyword;
    const start = this.#start;
    const value = this.toText(this.#value ?? '');
    if (keyword === 'ENDHDR' && !value) return this.#finish();
    if (keyword === '#') header.comments.push(value);
    else if (keyword === 'TUPLTYPE') {
      header.tupleType += header.tupleType && value ? ` ${value}` : value;
      this.#tupleTypeAt ??= start;
    } else if (Object.hasOwn(PAM_FIELDS, keyword)) this.#numbers[keyword] = { token: value, position: start };
    else if (keyword === '332' && this.#lines === 0) {
      report.fail('UNSUPPORTED', fault('The input is an XV thumbnail', 'use xvminitoppm'), start);
    } else if (keyword) {
      const expected = 'WIDTH, HEIGHT, DEPTH, MAXVAL, TUPLTYPE or a bare ENDHDR';
      badField(report, 'PAM keyword', keyword, expected, start);
    }
    this.#keyword = '';
    this.#value = undefined;
    this.#lines++;
    return false;
  }

  #finish(): true {
    const { header, report } = this;
    for (const keyword in PAM_FIELDS) {
      const entry = this.#numbers[keyword] ?? report.fail('BAD_HEADER', `The PAM header lacks ${keyword}`, this.#start);
      setNumber(header, report, PAM_FIELDS[keyword], entry.token, entry.position);
    }
    if (contradictsTupleType(header)) {
      const message = `Tuple type ${header.tupleType} does not fit depth ${header.channels} and maxval ${header.maxval}`;
      report.warn('NONSTANDARD', message, this.#tupleTypeAt ?? this.#start);
    }
    return true;
  }
}
