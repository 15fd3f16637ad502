import { sendFrame } from './frame.js';
import type { Fault, Order, Orders, Report } from './messages.js';
import { OpenFile } from './open-file.js';
import { faultsToShow, isSound, ordersAfter } from './verdict.js';
import { describe } from './wording.js';

/** A short file's frames are counted before it is shown as done. */
const COUNTING_MS = 300;

let file: OpenFile;
let counting: Promise<void> | undefined;
let latestId = 0;
let current: AbortController | undefined;

function startCounting(own: OpenFile): Promise<void> {
  return own.countFrames(() => own === file && postMessage({ id: latestId, ...framesOf(own) }));
}

function framesOf({ starts, isCounted, rest }: OpenFile): Report {
  return { kind: 'frames', count: starts.length, isTotal: isCounted, rest };
}

function hasCodes(faults: Fault[]): boolean {
  return faults.some(({ code }) => code !== undefined);
}

async function show(
  own: OpenFile,
  wanted: number,
  orders: Orders,
  signal: AbortSignal,
  send: (report: Report) => void,
): Promise<Report> {
  // A file that has changed is opened at the frame that was in view, which must first be found.
  if (wanted > 0 && !counting) {
    const again = (): Promise<Blob> => own.blobFrom(0);
    await own.examine(hasCodes(await sendFrame({ source: await again(), again, orders, signal, send() {} })));
    signal.throwIfAborted();
    counting = startCounting(own);
    await counting;
  }
  const frame = Math.min(wanted, own.starts.length - 1);
  const draw = async (): Promise<Fault[]> => {
    const faults = await sendFrame({
      source: await own.sourceOf(frame),
      again: () => own.blobFrom(frame),
      orders: ordersAfter(own.findings, orders),
      signal,
      send,
    });
    return faults.map((fault) =>
      fault.offset === undefined ? fault : { ...fault, offset: own.starts[frame] + fault.offset },
    );
  };
  const startedAt = performance.now();
  const before = await draw();
  const milliseconds = performance.now() - startedAt;
  signal.throwIfAborted();
  const isFirstShowing = counting === undefined;
  const isRepaired = isFirstShowing && (await own.examine(hasCodes(before)));
  // The first drawing of a broken download has ended with the network's own error.
  const after = isRepaired || (isFirstShowing && own.loss?.isError) ? await draw() : before;
  signal.throwIfAborted();
  counting ??= startCounting(own);
  const { findings, repaired } = own;
  // A finding names its frame, so then they must all be counted.
  if (findings.length > 0) await counting;
  await Promise.race([counting, new Promise((resolve) => setTimeout(resolve, frame === 0 ? COUNTING_MS : 0))]);
  send(framesOf(own));
  const examined = { findings, isChanged: repaired !== undefined, frames: await own.framesOfFindings() };
  const faults = faultsToShow(examined, orders, before, after);
  const shown = {
    index: frame,
    milliseconds,
    frame: await own.blobFrom(frame),
    orders: ordersAfter(findings, orders),
    repaired: isSound(findings) ? repaired : undefined,
    isGuess: findings.some(({ guess }) => guess),
  };
  return { kind: 'done', faults: own.loss ? [own.loss, ...faults] : faults, shown };
}

addEventListener('message', async ({ data: { id, source, frame, orders } }: MessageEvent<Order>) => {
  const send = (report: Report): void => postMessage({ id, ...report });
  latestId = id;
  current?.abort();
  current = new AbortController();
  if (source) {
    file?.close();
    file = new OpenFile(source);
    counting = undefined;
  }
  const failed = (error: Error): Report => ({ kind: 'done', faults: [{ message: describe(error), isError: true }] });
  const own = file;
  const outcome = await show(own, frame, orders, current.signal, send).catch(failed);
  send((await own.hasChanged()) ? { kind: 'stale' } : outcome);
});
