import { AsyncPnmReader, type AsyncSource, type Header, type PnmError, type Shape, transformFrom } from 'pnm-wasm';
import type { Fault, Orders, Report } from './messages.js';
import { noDataFor } from './missing.js';
import { describe } from './wording.js';

/** Rows are sent in bands of about this many samples. */
const BAND_SAMPLES = 0x10000;
/** Past these, some browsers make no canvas. */
const MOST_PIXELS = 2 ** 26;
const LONGEST_SIDE = 16384;

export interface Reading {
  source: AsyncSource;
  /** The same bytes again. */
  again(): Promise<Blob>;
  orders: Orders;
  signal: AbortSignal;
  send(report: Report): void;
}

function zoomToFit({ width, height, channels }: Shape): number {
  return Math.min(
    LONGEST_SIDE / Math.max(width, height),
    Math.sqrt(MOST_PIXELS / (width * height * Math.ceil(channels / 4))),
  );
}

async function sendReduced(header: Header, { again, orders, signal, send }: Reading): Promise<void> {
  send({ kind: 'header', header });
  // Half as large again, because the page holds the samples beside the canvas.
  const zoom = zoomToFit(header) / 2;
  const width = Math.ceil(header.width * zoom);
  const height = Math.ceil(header.height * zoom);
  const { data, channels, maxval, tupleType } = await transformFrom(await again(), {
    ...orders,
    signal,
    noData: noDataFor(header),
    resize: { width, height },
  });
  send({ kind: 'header', header, shape: { width, height, channels, maxval, tupleType } });
  send({ kind: 'rows', top: 0, data });
}

async function sendRows(header: Header, reader: AsyncPnmReader, { send }: Reading): Promise<void> {
  const { width, height, channels, rowOrder } = header;
  const isBottomUp = rowOrder === 'bottom-first';
  // Rows come in the file's order, so those of a bottom-up file are placed one by one.
  const band = isBottomUp ? 1 : Math.min(16, Math.ceil(BAND_SAMPLES / (width * channels)));
  send({ kind: 'header', header, shape: header });
  for (let row = 0; row < height; row += band) {
    send({ kind: 'rows', top: isBottomUp ? height - 1 - row : row, data: await reader.readRows(band) });
  }
}

/** Sends one frame to the page as it is read, and gives its faults. */
export async function sendFrame(reading: Reading): Promise<Fault[]> {
  const reader = new AsyncPnmReader(reading.source, { ...reading.orders, mode: 'recover', signal: reading.signal });
  const faults: Fault[] = [];
  try {
    const header = await reader.readHeader();
    if (!header) throw new Error('The file is empty');
    if (zoomToFit(header) >= 1) await sendRows(header, reader, reading);
    else {
      faults.push({ message: 'The image is too large for a canvas, so it opens reduced' });
      await sendReduced(header, reading);
    }
  } catch (error) {
    const { code, offset } = error as PnmError;
    faults.push({ message: describe(error as Error), code, offset, isError: true });
  }
  reader.release();
  return [...reader.warnings.map((warning) => ({ ...warning, message: describe(warning) })), ...faults];
}
