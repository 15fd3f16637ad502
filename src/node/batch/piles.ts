// Threads fill whole batches, so that the main thread touches no pixels. The images of one group make a pile.

import { arrayOfSize } from '../../arrays.js';
import type { OutputForm } from '../../options.js';
import type { Image, Samples } from '../../types.js';
import { BatchArray, lengthOf, MOST_FIRST_BYTES, type PiledImage, unzeroedSamples } from './batch-array.js';
import { type DecodeContext, decodeJob } from './decode-job.js';
import type { Grouping, Job, Success } from './job.js';

/** A larger batch would keep one thread at it for too long. It is made of smaller piles, which the main thread copies. */
const MOST_IMAGES_A_PILE = 1024;
const SMALL_PILE_IMAGES = 128;
const SMALL_PILE_BYTES = 0x1000000;

interface PileSetup {
  form: OutputForm;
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
  readonly #spares: ArrayBuffer[] = [];

  constructor(
    private readonly array: BatchArray,
    private readonly batchSize: number,
  ) {}

  /** All images must be like the first, so no thread can begin before there is one. */
  get mostTasks(): number {
    const { form } = this.array;
    if (!form) return 0;
    const batchSize = this.batchSize;
    const imageBytes = lengthOf(form) * form.size;
    if (batchSize <= MOST_IMAGES_A_PILE && batchSize * imageBytes <= MOST_FIRST_BYTES) return batchSize;
    return Math.min(SMALL_PILE_IMAGES, Math.ceil(SMALL_PILE_BYTES / imageBytes));
  }

  /** After a bad file, the piles that are under way lie across two batches. A short one puts the later ones right. */
  nextSize(valuesBefore: number): number {
    return Math.min(this.mostTasks, this.batchSize - this.#placeAfter(valuesBefore));
  }

  startOf(size: number, valuesBefore: number): { setup: PileSetup; transfer?: ArrayBuffer } {
    const mayBeBatch = this.mostTasks === this.batchSize && size * 2 > this.batchSize;
    const spare = mayBeBatch ? this.#spares.pop() : undefined;
    const capacity = mayBeBatch ? this.batchSize : size;
    const start = mayBeBatch ? this.#placeAfter(valuesBefore) : 0;
    return { setup: { form: this.array.form as OutputForm, capacity, start, spare }, transfer: spare };
  }

  /** For a pile that was lent as a batch. If the caller has transferred it, it is empty. */
  giveBack(pile: Samples): void {
    if (pile.length > 0) this.#spares.push(pile.buffer as ArrayBuffer);
  }

  #placeAfter(valuesBefore: number): number {
    return (this.ownImages + valuesBefore) % this.batchSize;
  }
}

/** A worker's side: it decodes each image straight into its place. */
export function pilingJob(context: DecodeContext): Job<PiledImage> {
  let array: BatchArray;
  let pile: Samples;
  const job = decodeJob({ ...context, settings: { ...context.settings, lendOutput: (form) => array.lend(form) } });
  const toPiled = ({ value: image, bytes }: Success<Image>): Success<PiledImage> => {
    array.add(image);
    const value: PiledImage = [pile, array.count - 1, image.maxval];
    return { value, bytes, transfer: pile.buffer as ArrayBuffer };
  };
  return {
    ...job,
    beginGroup({ form, capacity, start, spare }: PileSetup) {
      pile = spare ? new (arrayOfSize(form.size))(spare) : unzeroedSamples(form.size, capacity * lengthOf(form));
      array = new BatchArray(capacity, () => pile);
      array.form = form;
      array.count = start;
    },
    perform(request, fetched, signal) {
      const result = job.perform(request, fetched, signal);
      return 'then' in result ? result.then(toPiled) : toPiled(result);
    },
  };
}
