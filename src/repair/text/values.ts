// DECIMAL_NUMBERS, NOT_A_NUMBER and OUT_OF_RANGE: what a plain raster's numbers mean as samples.
import { fault } from '../../faults.js';
import { isBitmap } from '../../header/magic.js';
import { doubted, type Finding, found, guessed } from '../findings.js';
import { type Outliers, outOfRange } from '../maxval.js';
import { isMuch, type Reading } from '../reading.js';
import { decimalsFound, notANumber, wordAt } from './numbers.js';
import type { Listener } from './tokens.js';

/** In a dark picture, slightly negative samples are an overshoot. Those below this are signed bytes. */
const SURELY_SIGNED = -64;
/** At least so many are needed, because in a tiny picture a few overshoots are already a large share. */
const SURE_FROM_SAMPLES = 50;
/** With a smaller share above maxval, the picture may just be overexposed. */
const MOST_ABOVE = 0.75;

/** Is given each sample, and then says what is wrong with them. */
export class Values implements Listener {
  #count = 0;
  #lowest = Infinity;
  #highest = -Infinity;
  /** How many lie strictly between 0 and 1. */
  #fractions = 0;
  #decimals: Finding | undefined;
  #notNumbers = 0;
  #notNumber: Finding | undefined;
  #outliers: Outliers | undefined;
  #aboveMaxval = 0;

  constructor(readonly reading: Reading) {}

  number(value: number, start: number, end: number, isWhole: boolean): void {
    const { header, body, bodyStart } = this.reading;
    this.#count++;
    if (!isWhole && !Number.isFinite(value)) {
      this.#notNumber ??= notANumber(bodyStart + start, wordAt(body, start, end));
      this.#notNumbers++;
      return;
    }
    if (!isWhole) this.#decimals ??= decimalsFound(bodyStart + start, wordAt(body, start, end));
    if (value > 0 && value < 1) this.#fractions++;
    if (value < this.#lowest) this.#lowest = value;
    if (value > this.#highest) this.#highest = value;
    const rounded = Math.round(value);
    if (rounded > header.maxval) this.#aboveMaxval++;
    if (rounded < 0 || rounded > header.maxval || (isWhole && Object.is(value, -0))) {
      this.#outliers ??= { count: 0, offset: bodyStart + start, example: value };
      this.#outliers.count++;
    }
  }

  get isBlank(): boolean {
    return this.#notNumbers === this.#count;
  }

  /** The highest sample, if the maxval cannot be what was meant, and a larger one would hold them all. */
  get neededMaxval(): number | undefined {
    const highest = Math.round(this.#highest);
    const isMost = this.#aboveMaxval > this.#count * MOST_ABOVE && this.#aboveMaxval > 1;
    return isMost && highest <= 65535 && !isBitmap(this.reading.header.magic) ? highest : undefined;
  }

  get #areFractions(): boolean {
    return this.reading.header.maxval > 1 && this.#decimals !== undefined && this.#lowest >= 0 && this.#highest <= 1;
  }

  get #fitSignedBytes(): boolean {
    return this.reading.header.maxval === 255 && Math.round(this.#lowest) >= -128 && Math.round(this.#highest) <= 127;
  }

  get #areSignedBytes(): boolean {
    if (!this.#outliers || !this.#fitSignedBytes) return false;
    return this.#lowest <= SURELY_SIGNED || isMuch(this.#outliers.count, this.#count);
  }

  /** A function from a number to the whole number that it stands for, which may still be out of range. */
  get meaning(): (value: number) => number {
    const { maxval } = this.reading.header;
    // 0.7 times 255 is a half, but its double is just below.
    if (this.#areFractions) return (value) => Math.round(value * maxval + 1e-9);
    if (this.#areSignedBytes) return (value) => Math.round(value) + (value < -0.5 && value >= -128.5 ? 256 : 0);
    return Math.round;
  }

  get findings(): Finding[] {
    return [this.#aboutDecimals(), this.#aboutNotNumbers(), this.#aboutRange()].filter((each) => each !== undefined);
  }

  #aboutDecimals(): Finding | undefined {
    const { maxval } = this.reading.header;
    if (!this.#decimals) return undefined;
    const { offset } = this.#decimals;
    const remedy = `multiply each by ${maxval}, and round it`;
    if (this.#areFractions) {
      const fractions = found('DECIMAL_NUMBERS', offset, fault('The samples are fractions from 0 to 1', remedy));
      const mayBeBlack = this.#lowest === this.#highest && this.#highest > 0 && Math.round(this.#highest) === 0;
      return mayBeBlack ? guessed(fractions, 'They are all alike, so they may as well be black') : fractions;
    }
    // Rounding would leave a picture that is nearly all black, and multiplying might not be what was meant.
    if (maxval <= 1 || this.#fractions < 2 || this.#fractions < this.#count / 2) return this.#decimals;
    const cause = `${this.#fractions} of ${this.#count} samples are fractions from 0 to 1, but others run from ${this.#lowest} to ${this.#highest}`;
    return found('DECIMAL_NUMBERS', offset, fault(cause, `clamp them, ${remedy}`), false);
  }

  #aboutNotNumbers(): Finding | undefined {
    if (!this.#notNumber || !isMuch(this.#notNumbers, this.#count)) return this.#notNumber;
    return doubted(this.#notNumber, `They are ${this.#notNumbers} of ${this.#count}, which is too many to blank`);
  }

  #aboutRange(): Finding | undefined {
    if (!this.#outliers) return undefined;
    if (!this.#areSignedBytes) {
      const clamped = outOfRange(this.#outliers, this.#count, this.reading.header.maxval);
      const isOpen = clamped.fixed && this.#fitSignedBytes;
      return isOpen
        ? guessed(clamped, 'They are clamped, but may be signed bytes, to which 256 should be added')
        : clamped;
    }
    const { offset, example } = this.#outliers;
    const problem = `Samples such as ${example} were printed from signed bytes, so 256 is added to them`;
    const signed = found('OUT_OF_RANGE', offset, fault(problem, 'use unsigned bytes'));
    const isSure = this.#lowest <= SURELY_SIGNED || this.#outliers.count >= SURE_FROM_SAMPLES;
    return isSure ? signed : guessed(signed, 'They may instead be overshoots, which should be clamped');
  }
}
