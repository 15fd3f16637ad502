import { CR, HASH, isBlank, LF } from '../cursor.js';
import { type Report, showText } from '../errors.js';
import type { Header } from '../types.js';
import { contradictsTupleType, isBitmap, isFloat, MAX_DIMENSION } from './format.js';

/** Fills in a header from the bytes after its magic number. */
export interface Fields {
  /** Takes one byte, and is true if that was the header's last. */
  take(byte: number, position: number): boolean;
  /** The least number of bytes that can finish the header. */
  need(): number;
}

/** Makes comment or tuple type text out of a string with one character for each byte. */
export type ToText = (raw: string) => string;

type NumberField = 'width' | 'height' | 'channels' | 'maxval';

function badField(report: Report, name: string, token: string, expected: string, position: number): never {
  return report.fail('BAD_HEADER', `The ${name} is ${showText(token)}, but must be ${expected}`, position);
}

function setNumber(header: Header, report: Report, field: NumberField, token: string, position: number): void {
  const highest = field === 'maxval' ? 65535 : MAX_DIMENSION;
  const value = /^\d+$/.test(token) ? +token : 0;
  if (value < 1 || value > highest) {
    badField(report, field === 'channels' ? 'depth' : field, token, `a whole number from 1 to ${highest}`, position);
  }
  header[field] = value;
}

const PNM_FIELDS = ['width', 'height', 'maxval'] as const;

/** P1 to P6 and PFM: two or three numbers between whitespace and comments. */
export class PnmFields implements Fields {
  private readonly count: number;
  private index = 0;
  private token = '';
  private start = 0;
  private comment: string | undefined;
  /** Where a comment began, while nothing but comments has followed a number. */
  private touching = 0;
  private separated = false;

  constructor(
    private readonly header: Header,
    private readonly report: Report,
    private readonly toText: ToText,
  ) {
    this.count = isBitmap(header.magic) ? 2 : 3;
  }

  need(): number {
    return (this.count - this.index) * 2 + (this.token ? -1 : this.comment === undefined ? 0 : 1);
  }

  take(byte: number, position: number): boolean {
    const { header, report } = this;
    if (this.comment !== undefined) {
      if (byte !== LF && byte !== CR) {
        this.comment += String.fromCharCode(byte);
        return false;
      }
      header.comments.push(this.toText(this.comment));
      this.comment = undefined;
    } else if (byte === HASH) {
      if (this.token) this.touching = position;
      this.endToken();
      this.comment = '';
      if (this.index === this.count) this.misplaced('in place of the last separator', position);
      if (isFloat(header.magic)) this.misplaced('in a PFM header', position);
      return false;
    } else if (isBlank(byte)) {
      this.endToken();
      this.touching = 0;
    } else {
      const character = String.fromCharCode(byte);
      if (!this.separated) badField(report, 'byte after the magic number', character, 'whitespace', position);
      if (!this.token) this.start = position;
      this.token += character;
      // Where the token can be no number any more, there is no need to wait for its end.
      const isHopeless = byte < 48 || byte > 57 || (this.token.length === 40 && +this.token > MAX_DIMENSION);
      if (this.isScale() ? !/[-+.\de]/i.test(character) : isHopeless) this.endToken();
      if (this.touching) this.misplaced('between two digits', this.touching);
      this.touching = 0;
    }
    this.separated = true;
    return this.index === this.count;
  }

  private isScale(): boolean {
    return this.index === 2 && isFloat(this.header.magic);
  }

  private endToken(): void {
    const { header, report, token, start } = this;
    if (!token) return;
    if (this.isScale()) {
      header.scale = /[\d.]$/.test(token) && !/[^-+.\de]/i.test(token) ? +token : 0;
      if (!header.scale || !Number.isFinite(header.scale)) badField(report, 'scale', token, 'a nonzero number', start);
    } else setNumber(header, report, PNM_FIELDS[this.index], token, start);
    this.token = '';
    this.index++;
  }

  private misplaced(where: string, position: number): void {
    this.report.warn('NONSTANDARD', `A comment stands ${where}; move it`, position);
  }
}

const PAM_FIELDS: Record<string, NumberField | undefined> = {
  WIDTH: 'width',
  HEIGHT: 'height',
  DEPTH: 'channels',
  MAXVAL: 'maxval',
};

/** PAM: lines of a keyword and a value, up to ENDHDR. */
export class PamFields implements Fields {
  private keyword = '';
  /** Undefined until the keyword has ended. */
  private value: string | undefined;
  private start = 0;
  private lines = 0;
  /** Checked only at the end, because the last of a repeated number wins. */
  private readonly numbers: Record<string, [token: string, position: number]> = {};
  private tupleTypeAt = 0;

  constructor(
    private readonly header: Header,
    private readonly report: Report,
    private readonly toText: ToText,
  ) {}

  need(): number {
    return this.value === undefined || this.keyword === 'ENDHDR' ? Math.max(1, 7 - this.keyword.length) : 8;
  }

  take(byte: number, position: number): boolean {
    if (byte === LF) return this.endLine();
    if (this.value !== undefined) this.value += String.fromCharCode(byte);
    else if (!isBlank(byte)) {
      if (!this.keyword) this.start = position;
      this.keyword += String.fromCharCode(byte);
      if (this.keyword === '#') this.value = '';
      else if (this.keyword.length > 20) this.endLine();
    } else if (this.keyword) this.value = '';
    return false;
  }

  private endLine(): boolean {
    const { header, report, keyword, start } = this;
    const value = this.toText(this.value ?? '');
    if (keyword === 'ENDHDR' && !value) return this.finish();
    if (keyword === '#') header.comments.push(value);
    else if (keyword === 'TUPLTYPE') {
      header.tupleType += header.tupleType && value ? ` ${value}` : value;
      this.tupleTypeAt ||= start;
    } else if (Object.hasOwn(PAM_FIELDS, keyword)) this.numbers[keyword] = [value, start];
    else if (keyword === '332' && !this.lines) {
      report.fail('UNSUPPORTED', 'The input is an XV thumbnail; use xvminitoppm', start);
    } else if (keyword) {
      const expected = 'WIDTH, HEIGHT, DEPTH, MAXVAL, TUPLTYPE or a bare ENDHDR';
      badField(report, 'PAM keyword', keyword, expected, start);
    }
    this.keyword = '';
    this.value = undefined;
    this.lines++;
    return false;
  }

  private finish(): true {
    const { header, report } = this;
    for (const keyword in PAM_FIELDS) {
      const entry = this.numbers[keyword] ?? report.fail('BAD_HEADER', `The PAM header lacks ${keyword}`, this.start);
      setNumber(header, report, PAM_FIELDS[keyword] as NumberField, ...entry);
    }
    if (contradictsTupleType(header)) {
      const message = `Tuple type ${header.tupleType} does not fit depth ${header.channels} and maxval ${header.maxval}`;
      report.warn('NONSTANDARD', message, this.tupleTypeAt);
    }
    return true;
  }
}
