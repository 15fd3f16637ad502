import { AsyncPnmReader, type AsyncSource, decodeAll, type Header, PnmError, type Warning } from 'pnm-wasm';
import type { Fault, Order, Place, Report } from './messages.js';

/** Rows are sent in bands of about this many samples. */
const BAND_SAMPLES = 0x10000;
/** Past these, browsers make no canvas. */
const MOST_PIXELS = 2 ** 27;
const LONGEST_SIDE = 32767;

/** One frame being read. */
class Reading {
  warnings: Warning[] = [];
  next: Place | undefined;
  finishedAt: number | undefined;

  constructor(
    private readonly order: Order,
    private readonly signal: AbortSignal,
  ) {}

  send(report: Report): void {
    postMessage({ id: this.order.id, ...report });
  }

  /** False if the file needs a repair that only a whole-input call can make. */
  async stream(): Promise<boolean> {
    const reader = new AsyncPnmReader(await this.openStream(), { mode: 'recover', signal: this.signal });
    try {
      const header = await reader.readHeader();
      if (!header) throw new Error('The file is empty');
      this.warnings = reader.warnings;
      this.announce(header);
      const { width, height, channels, scale } = header;
      // PFM comes bottom row first, so it is placed a row at a time.
      const band = scale === undefined ? Math.min(16, Math.ceil(BAND_SAMPLES / (width * channels))) : 1;
      for (let row = 0; row < height; row += band) {
        const data = await reader.readRows(band);
        if (this.warnings.some(({ code }) => code === 'CRLF')) return false;
        this.send({ kind: 'rows', top: scale === undefined ? row : height - 1 - row, data });
      }
      this.finishedAt = performance.now();
      const following = await reader.readHeader();
      if (following) this.next = { start: this.order.place.start + reader.position - following.headerLength, skip: 0 };
      return true;
    } catch (error) {
      if (error instanceof PnmError && error.code === 'TEXT_ENCODING') return false;
      throw error;
    } finally {
      reader.release();
    }
  }

  async readWhole(): Promise<void> {
    const { start, skip } = this.order.place;
    const images = decodeAll(await (await this.openBlob()).arrayBuffer(), { mode: 'recover' });
    for (let index = 0; index < skip; index++) images.next();
    const image = images.next().value;
    if (!image) throw new Error('The file has changed; open it again');
    this.finishedAt = performance.now();
    this.warnings = image.warnings;
    this.announce(image.header);
    this.send({ kind: 'rows', top: 0, data: image.data });
    if (!images.next().done) this.next = { start, skip: skip + 1 };
  }

  private announce(header: Header): void {
    const { width, height, channels } = header;
    const isDrawable =
      Math.max(width, height) <= LONGEST_SIDE && width * height * Math.ceil(channels / 4) <= MOST_PIXELS;
    this.send({ kind: 'header', header, isDrawable });
    if (!isDrawable) throw new Error('The image is too large for a canvas');
  }

  private async openStream(): Promise<AsyncSource> {
    const { source, place } = this.order;
    return typeof source === 'string' && !place.start ? fetch(source, { signal: this.signal }) : this.openBlob();
  }

  private async openBlob(): Promise<Blob> {
    const { source, place } = this.order;
    const blob = typeof source === 'string' ? await (await fetch(source, { signal: this.signal })).blob() : source;
    return blob.slice(place.start);
  }
}

let current: AbortController | undefined;

addEventListener('message', async ({ data: order }: MessageEvent<Order>) => {
  current?.abort();
  current = new AbortController();
  const reading = new Reading(order, current.signal);
  const startedAt = performance.now();
  const errors: Fault[] = [];
  try {
    if (order.place.skip || !(await reading.stream())) await reading.readWhole();
  } catch (error) {
    const { message, code, offset } = error as PnmError;
    errors.push({ message, code, offset, isError: true });
  }
  const faults = [...reading.warnings, ...errors].map((fault) =>
    fault.offset === undefined ? fault : { ...fault, offset: order.place.start + fault.offset },
  );
  const milliseconds = (reading.finishedAt ?? Number.NaN) - startedAt;
  reading.send({ kind: 'done', faults, next: reading.next, milliseconds });
});
