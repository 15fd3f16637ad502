import { Buffer } from 'node:buffer';
import { arrayOfSize, type SampleSize, sizeOf } from '../../arrays.js';
import type { OutputForm } from '../../options.js';
import type { Image, Samples } from '../../types.js';

/** A larger batch grows as its images come, because `batchSize` may be far more than there are. */
export const MOST_FIRST_BYTES = 0x10000000;

/** Where a thread has put an image. Its pile has all images of its group. A list is cloned faster than an object. */
export type PiledImage = [pile: Samples, index: number, maxval: number];

export type Allocate = (size: SampleSize, length: number) => Samples;

export function lengthOf({ width, height, channels }: OutputForm): number {
  return width * height * channels;
}

function describe({ width, height, channels, size }: OutputForm): string {
  return `${width}x${height} with ${channels} channel${channels > 1 ? 's' : ''} in a ${arrayOfSize(size).name}`;
}

function isAlike(first: OutputForm, second: OutputForm): boolean {
  const hasSameSides = first.width === second.width && first.height === second.height;
  return hasSameSides && first.channels === second.channels && first.size === second.size;
}

/** Every slot is written before it is given out, so zeroing would be wasted. */
export function unzeroedSamples(size: SampleSize, length: number): Samples {
  return new (arrayOfSize(size))(Buffer.allocUnsafeSlow(length * size).buffer);
}

/** The array of the batch that is being filled. */
export class BatchArray {
  /** The form of the first image, once there is one. All others must have it too. */
  form: OutputForm | undefined;
  count = 0;
  #data: Samples | undefined;
  /** The array is a thread's pile, in which later images may still wait. */
  #isAdopted = false;
  /** The last slot that was handed to the decoder. */
  #lent: Samples | undefined;

  constructor(
    private readonly batchSize: number,
    private readonly allocate: Allocate,
  ) {}

  /** The next slot to decode into, if such an image can have one. */
  lend(wanted: OutputForm): Samples | undefined {
    this.#lent = this.form && isAlike(wanted, this.form) ? this.#nextSlot(wanted) : undefined;
    return this.#lent;
  }

  /** Gives the image the next slot. Throws if it cannot have one. */
  add({ width, height, channels, data }: Image): void {
    const own = { width, height, channels, size: sizeOf(data) };
    this.form ??= own;
    if (!isAlike(own, this.form)) {
      throw new RangeError(
        `The image is ${describe(own)}, but the first was ${describe(this.form)}; resize, color and type make them alike`,
      );
    }
    // The first image lies elsewhere.
    if (data !== this.#lent) this.#nextSlot(own).set(data);
    this.count++;
  }

  /** The same for an image of a pile. A pile that has room for the images so far becomes the batch, so little is copied. */
  addPiled([pile, index]: PiledImage, form: OutputForm): void {
    const length = lengthOf(form);
    if (pile !== this.#data && index >= this.count && pile.length === this.batchSize * length) {
      if (this.#data) pile.set(this.#data.subarray(0, this.count * length));
      this.#data = pile;
      this.#isAdopted = true;
    }
    if (pile !== this.#data || index !== this.count) {
      const data = this.#isAdopted && this.#data ? this.#data : this.#roomForNext(form);
      data.set(pile.subarray(index * length, (index + 1) * length), this.count * length);
    }
    this.count++;
  }

  /** Hands the images over, and begins the next batch. The array may have room for more. */
  take(): { data: Samples | undefined; isAdopted: boolean } {
    const taken = { data: this.#data, isAdopted: this.#isAdopted };
    this.#data = undefined;
    this.#isAdopted = false;
    this.count = 0;
    return taken;
  }

  #nextSlot(form: OutputForm): Samples {
    const length = lengthOf(form);
    return this.#roomForNext(form).subarray(this.count * length, (this.count + 1) * length);
  }

  /** An array of our own with the images so far, and room for one more. */
  #roomForNext(form: OutputForm): Samples {
    const length = lengthOf(form);
    const filled = this.count * length;
    if (this.#data && this.#data.length > filled && !this.#isAdopted) return this.#data;
    const slotsAtFirst = Math.ceil(MOST_FIRST_BYTES / (length * form.size));
    const data = this.allocate(form.size, Math.min(this.batchSize, Math.max(this.count * 2, slotsAtFirst)) * length);
    if (this.#data) data.set(this.#data.subarray(0, filled));
    this.#data = data;
    this.#isAdopted = false;
    return data;
  }
}
