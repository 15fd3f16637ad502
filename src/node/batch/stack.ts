import { Buffer } from 'node:buffer';
import { arrayOfSize, type SampleSize, sizeOf } from '../../arrays.js';
import type { OutputForm } from '../../options.js';
import type { Image, Samples } from '../../types.js';
import type { ReusedMemory } from './reused-memory.js';

/** What all images of a run must have in common. */
export type Slot = OutputForm;

/** A larger batch grows as its images come, because `batchSize` may be far more than there are. */
const MOST_FIRST_BYTES = 0x10000000;

function describe({ width, height, channels, size }: Slot): string {
  return `${width}x${height} with ${channels} channel${channels > 1 ? 's' : ''} in a ${arrayOfSize(size).name}`;
}

function isAlike(first: Slot, second: Slot): boolean {
  const hasSameSides = first.width === second.width && first.height === second.height;
  return hasSameSides && first.channels === second.channels && first.size === second.size;
}

/** Every slot is written before it is given out, so zeroing would be wasted. */
function unzeroedSamples(size: SampleSize, length: number): Samples {
  return new (arrayOfSize(size))(Buffer.allocUnsafeSlow(length * size).buffer);
}

/** The array of the batch that is being filled. */
export class Stack {
  /** The first image's, once there is one. */
  slot: Slot | undefined;
  count = 0;
  readonly #batchSize: number;
  readonly #reused: ReusedMemory | undefined;
  #data: Samples | undefined;
  /** The last slot that was handed to the decoder. */
  #lent: Samples | undefined;

  constructor(batchSize: number, reused: ReusedMemory | undefined) {
    this.#batchSize = batchSize;
    this.#reused = reused;
  }

  /** The next slot to decode into, if such an image can have one. */
  lend(wanted: Slot): Samples | undefined {
    this.#lent = this.slot && isAlike(wanted, this.slot) ? this.#nextSlot(wanted) : undefined;
    return this.#lent;
  }

  /** Gives the image the next slot. Returns the reason if it cannot have one. */
  add({ width, height, channels, data }: Image): RangeError | undefined {
    const own = { width, height, channels, size: sizeOf(data) };
    this.slot ??= own;
    if (!isAlike(own, this.slot)) {
      return new RangeError(
        `The image is ${describe(own)}, but the first was ${describe(this.slot)}; resize, color and type make them alike`,
      );
    }
    // The first image, and any that a thread has made, lie elsewhere.
    if (data !== this.#lent) this.#nextSlot(own).set(data);
    this.count++;
    return undefined;
  }

  /** Takes the images off the stack, as one array. */
  take({ width, height, channels, size }: Slot): Samples {
    const data = this.#data ?? new (arrayOfSize(size))(0);
    const length = this.count * width * height * channels;
    this.#data = undefined;
    this.count = 0;
    if (length === data.length) return data;
    // A caller may use the whole buffer of an array that is theirs to keep.
    return this.#reused ? data.subarray(0, length) : data.slice(0, length);
  }

  #nextSlot({ width, height, channels, size }: Slot): Samples {
    const length = width * height * channels;
    const start = this.count * length;
    if (!this.#data || this.#data.length === start) {
      const slots = Math.min(this.#batchSize, Math.max(this.count * 2, Math.ceil(MOST_FIRST_BYTES / (length * size))));
      const larger = this.#reused?.lend(size, slots * length) ?? unzeroedSamples(size, slots * length);
      if (this.#data) larger.set(this.#data);
      this.#data = larger;
    }
    return this.#data.subarray(start, start + length);
  }
}
