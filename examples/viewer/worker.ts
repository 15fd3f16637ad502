import type { Finding } from 'pnm-wasm';
import { sendFrame } from './frame.js';
import type { Fault, Order, Orders, Report } from './messages.js';
import { OpenFile } from './open-file.js';
import { describe } from './wording.js';

/** A short file's frames are counted before it is shown as done. */
const COUNTING_MS = 300;

let file: OpenFile;
let counting: Promise<void> | undefined;
let latestId = 0;
let current: AbortController | undefined;

/** `repair`'s findings say more than the decoder's faults of the same code, except of how much is missing. */
function merged(findings: Finding[], before: Fault[], after: Fault[]): Fault[] {
  const explained = findings.map((finding) => {
    const { kind, offset, fixed } = finding;
    const own = (kind === 'TRUNCATED' ? before : after).find(({ code }) => code === kind);
    return (
      own ?? {
        code: kind,
        offset,
        message: `${describe(finding)}. ${fixed ? 'It is shown repaired' : 'It cannot be repaired'}`,
      }
    );
  });
  return [...explained, ...after.filter((fault) => !explained.includes(fault))];
}

function startCounting(own: OpenFile): Promise<void> {
  return own.countFrames(() => own === file && postMessage({ id: latestId, ...framesOf(own) }));
}

function framesOf({ starts, isCounted }: OpenFile): Report {
  return { kind: 'frames', count: starts.length, isTotal: isCounted };
}

async function show(
  own: OpenFile,
  frame: number,
  orders: Orders,
  signal: AbortSignal,
  send: (report: Report) => void,
): Promise<Report> {
  const draw = async (): Promise<Fault[]> => {
    const faults = await sendFrame({
      source: await own.sourceOf(frame),
      again: () => own.blobFrom(frame),
      orders,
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
  const hasFaults = before.some(({ code }) => code !== undefined);
  const isRepaired = isFirstShowing && (await own.examine(hasFaults));
  const after = isRepaired ? await draw() : before;
  signal.throwIfAborted();
  counting ??= startCounting(own);
  await Promise.race([counting, new Promise((resolve) => setTimeout(resolve, frame === 0 ? COUNTING_MS : 0))]);
  send(framesOf(own));
  return {
    kind: 'done',
    faults: [...(own.gzipFault ? [own.gzipFault] : []), ...merged(own.findings, before, after)],
    milliseconds,
    frame: await own.blobFrom(frame),
    repaired: own.repaired,
  };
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
  const failed = ({ message }: Error): Report => ({
    kind: 'done',
    faults: [{ message, isError: true }],
  });
  const own = file;
  const outcome = await show(own, frame, orders, current.signal, send).catch(failed);
  send((await own.hasChanged()) ? { kind: 'stale' } : outcome);
});
