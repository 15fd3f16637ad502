// Threads fill whole batches, so that the main thread touches no pixels. The images of one group make a pile.

import { arrayOfSize } from '../../arrays.js';
import type { Image, Samples } from '../../types.js';
import { type DecodeContext, decodeJob } from './decode-job.js';
import type { Grouping, Job, Success } from './job.js';
import { lengthOf, MOST_FIRST_BYTES, type Slot, Stack, type Stacked, unzeroedSamples } from './stack.js';

/** A larger batch would keep one thread at it for too long. It is made of smaller piles, which the main thread copies. */
const MOST_IMAGES_A_PILE = 1024;
const SMALL_PILE_IMAGES = 128;
const SMALL_PILE_BYTES = 0x1000000;

interface PileTerms {
  slot: Slot;
  /** How many images the pile has room for. */
  capacity: number;
  /** So many places at its start are left free, for the images that its batch has already. */
  start: number;
  /** Memory of that size which the caller is done with. */
  spare: ArrayBuffer | undefined;
}

/** The main thread's side: it cuts the groups so that each fills one batch. */
export class Piles implements Grouping {
  /** How many images the main thread has decoded itself. */
  ownImages = 0;
  readonly #stack: Stack;
  readonly #batchSize: number;
  readonly #spares: ArrayBuffer[] = [];

  constructor(stack: Stack, batchSize: number) {
    this.#stack = stack;
    this.#batchSize = batchSize;
  }

  /** All images must be like the first, so no thread can begin before there is one. */
  get mostTasks(): number {
    const { slot } = this.#stack;
    if (!slot) return 0;
    const batchSize = this.#batchSize;
    const imageBytes = lengthOf(slot) * slot.size;
    if (batchSize <= MOST_IMAGES_A_PILE && batchSize * imageBytes <= MOST_FIRST_BYTES) return batchSize;
    return Math.min(SMALL_PILE_IMAGES, Math.ceil(SMALL_PILE_BYTES / imageBytes));
  }

  /** After a bad file, the piles that are under way lie across two batches. A short one puts the later ones right. */
  nextSize(goodTasks: number): number {
    return Math.min(this.mostTasks, this.#batchSize - this.#placeAfter(goodTasks));
  }

  termsFor(size: number, goodTasks: number): { terms: PileTerms; transfer?: ArrayBuffer } {
    const mayBeBatch = this.mostTasks === this.#batchSize && size * 2 > this.#batchSize;
    const spare = mayBeBatch ? this.#spares.pop() : undefined;
    const room = mayBeBatch
      ? { capacity: this.#batchSize, start: this.#placeAfter(goodTasks) }
      : { capacity: size, start: 0 };
    const terms = { slot: this.#stack.slot as Slot, ...room, spare };
    return { terms, transfer: spare };
  }

  /** For a pile that was lent as a batch. If the caller has transferred it, it is empty. */
  giveBack(pile: Samples): void {
    if (pile.length > 0) this.#spares.push(pile.buffer as ArrayBuffer);
  }

  #placeAfter(goodTasks: number): number {
    return (this.ownImages + goodTasks) % this.#batchSize;
  }
}

/** A worker's side: it decodes each image straight into its place. */
export function pilingJob(context: DecodeContext): Job<Stacked> {
  let stack: Stack;
  let pile: Samples;
  const job = decodeJob({
    ...context,
    settings: { ...context.settings, lendOutput: (slot) => stack.lend(slot) },
  }) as Job<Image>;
  const toStacked = ({ value: image, bytes }: Success<Image>): Success<Stacked> => {
    stack.add(image);
    const value: Stacked = [pile, stack.count - 1, image.maxval];
    return { value, bytes, transfer: pile.buffer as ArrayBuffer };
  };
  return {
    ...job,
    beginGroup({ slot, capacity, start, spare }: PileTerms) {
      pile = spare ? new (arrayOfSize(slot.size))(spare) : unzeroedSamples(slot.size, capacity * lengthOf(slot));
      stack = new Stack(capacity, () => pile);
      stack.slot = slot;
      stack.count = start;
    },
    perform(order, fetched, signal) {
      const result = job.perform(order, fetched, signal);
      return 'then' in result ? result.then(toStacked) : toStacked(result);
    },
  };
}
