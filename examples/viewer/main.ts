import { type Chosen, listenForFiles } from './choosing.js';
import { addFact, showFaults, showHeader } from './details.js';
import { listenForGestures } from './gestures.js';
import type { Fault, Order, Orders, Report } from './messages.js';
import { byId, fileNameIn, onClick } from './page.js';
import { type Levels, Picture } from './picture.js';
import { attachRange, listenForLevels } from './range.js';
import { SAMPLES } from './samples.js';
import { offerToSave, suspendSaving } from './saving.js';
import { attachStage, canvas, showProbe, zoomIn, zoomOut, zoomToFit } from './stage.js';
import { isSameFile, lookForChange } from './watching.js';

interface Entry {
  name: string;
  open(): Blob | string;
  /** Set for the user's own files. */
  chosen?: Chosen;
}

/** The file in view. All of this outlasts a change on disk. */
interface Viewed {
  name: string;
  frameCount: number;
  isCounted: boolean;
  /** The user's last choice, which a file that is being written may not have reached yet. */
  wantedFrame: number;
  /** Those that the user has set, and the maxval that they are for. */
  typed?: { levels: Levels; maxval: number };
  /** Those of the frame in view, and what follows the last frame. */
  faults?: Fault[];
  rest?: Fault;
  /** It has changed on disk since it was opened. */
  hasChanged: boolean;
  /** A file that could not be read once is 'doubtful', and keeps its picture until the next look. */
  state: 'readable' | 'doubtful' | 'lost';
}

const SWITCHES = ['byte-order', 'row-order'];
const FOLDER = 'This is a folder. Open it, and drop its files here';
const LOOK_FOR_CHANGES_MS = 500;

const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const list = byId<HTMLSelectElement>('files');
const slider = byId<HTMLInputElement>('frame-slider');
const entries: Entry[] = [];
let file: Viewed;
let frame = 0;
let orderId = 0;
let picture: Picture | undefined;
/** The latest order has brought a header. */
let hasHeader = false;
/** The levels of the first frame that showed anything, so that frames can be compared. */
let keptLevels: Levels | undefined;

function readOrders(): Orders {
  return {
    byteOrder: byId<HTMLSelectElement>('byte-order').value,
    rowOrder: byId<HTMLSelectElement>('row-order').value,
  } as Orders;
}

function showFrameControls(): void {
  byId('frames').hidden = file.frameCount < 2;
  byId('frame').textContent = `Frame ${frame + 1}${file.isCounted ? ` of ${file.frameCount}` : ''}`;
  slider.max = `${file.frameCount}`;
  slider.value = `${frame + 1}`;
  // Not `disabled`, which would take the keyboard's focus away.
  byId('previous').ariaDisabled = `${frame === 0}`;
  byId('next').ariaDisabled = `${frame + 1 === file.frameCount}`;
}

function order(source?: Blob | string): void {
  showFrameControls();
  document.body.ariaBusy = 'true';
  byId('loading').hidden = typeof source !== 'string';
  suspendSaving();
  orderId++;
  hasHeader = false;
  worker.postMessage({ id: orderId, source, frame, orders: readOrders() } satisfies Order);
}

function openFrame(index: number): void {
  if (index < 0 || index >= file.frameCount || file.state === 'lost') return;
  frame = index;
  file.wantedFrame = index;
  order();
}

function selected(): Entry {
  return entries[Number(list.value)];
}

function clearPicture(): void {
  picture = undefined;
  attachStage(picture, file.hasChanged);
  attachRange(picture);
  offerToSave(undefined);
  showHeader(file.name, undefined);
  file.faults = undefined;
  showFaults([]);
}

function openSelected(): void {
  const { name, open, chosen } = selected();
  file = { name, frameCount: 1, isCounted: false, wantedFrame: 0, hasChanged: false, state: 'readable' };
  for (const id of SWITCHES) byId<HTMLSelectElement>(id).value = 'stored';
  clearPicture();
  frame = 0;
  keptLevels = undefined;
  if (chosen?.isFolder) showLoss(chosen);
  else order(open());
  if (chosen) followChanges();
}

function showLoss({ handle, isFolder }: Chosen): void {
  // Nothing that is still on its way may be shown.
  orderId++;
  file.hasChanged = true;
  clearPicture();
  byId('frames').hidden = true;
  const message = handle
    ? 'The file is now empty or gone. It will be shown when it can be read'
    : 'The file has changed or gone since it was opened. Open it again to see it as it is now';
  showFaults([{ message: isFolder ? FOLDER : message, isError: true }]);
  document.body.ariaBusy = 'false';
}

/** Shows the file anew if it has changed, with the view as it is. `isStale` says that the worker could not read it. */
async function followChanges(isStale: boolean = false): Promise<void> {
  const viewed = file;
  const { chosen, open } = selected();
  if (chosen?.isFolder) return;
  const change = chosen && (await lookForChange(chosen));
  if (!chosen || viewed !== file) return;
  if (change === 'lost' || (isStale && !chosen.handle)) {
    // A program that is writing the file may have removed or emptied it for a moment.
    const isSure = isStale || !chosen.handle || file.state !== 'readable';
    if (isSure && file.state !== 'lost') showLoss(chosen);
    file.state = isSure ? 'lost' : 'doubtful';
  } else if (change === 'new' || isStale || file.state === 'lost') {
    Object.assign(file, { hasChanged: true, state: 'readable' });
    frame = file.wantedFrame;
    keptLevels = undefined;
    order(open());
  } else file.state = 'readable';
}

/** Gives its place in the list. */
function addEntry(group: string, entry: Entry): number {
  byId(group).append(new Option(entry.name, `${entries.length}`));
  byId(group).hidden = false;
  return entries.push(entry) - 1;
}

/** Lists them, and opens the first. A file that is listed already keeps its place. */
async function openFiles(files: Chosen[]): Promise<void> {
  const earlier = new Map(entries.entries());
  const places: number[] = [];
  for (const chosen of files) {
    const entry = { name: chosen.file.name, open: () => chosen.file, chosen };
    let place: number | undefined;
    for (const [index, other] of earlier) {
      if (other.name === entry.name && other.chosen && (await isSameFile(chosen, other.chosen))) place ??= index;
    }
    place ??= addEntry('own', entry);
    entries[place] = entry;
    earlier.delete(place);
    places.push(place);
  }
  if (places.length === 0) return;
  list.value = `${places[0]}`;
  openSelected();
}

function typedLevels(): Levels | undefined {
  return file.typed?.maxval === picture?.header.maxval ? file.typed?.levels : undefined;
}

function startPicture({ header, shape }: Report & { kind: 'header' }): void {
  const earlier = picture;
  hasHeader = true;
  picture = shape && new Picture(header, shape, canvas);
  if (earlier?.header.maxval !== header.maxval) keptLevels = undefined;
  if (picture) picture.levels = typedLevels() ?? keptLevels ?? picture.levels;
  attachStage(picture, file.hasChanged);
  // From now on the range control must not draw the earlier picture.
  if (earlier) attachRange(picture, keptLevels);
  showHeader(file.name, header);
  if (picture?.isReduced) addFact('Reduced to', `${picture.image.width} × ${picture.image.height}`);
}

function showAllFaults(): void {
  const { faults, rest } = file;
  if (faults) showFaults(rest ? [rest, ...faults] : faults);
}

function finishFrame({ faults, shown }: Report & { kind: 'done' }): void {
  if (!hasHeader) clearPicture();
  frame = shown?.index ?? 0;
  showFrameControls();
  byId('loading').hidden = true;
  if (picture && !picture.isUnderstood)
    faults.push({ message: 'The tuple type is unknown, so the first channel is shown' });
  const nonFinite = picture?.countNonFinite() ?? 0;
  if (nonFinite > 0)
    faults.push({ message: `Samples that are not finite are shown as missing, in black. There are ${nonFinite}` });
  if (picture?.isDeep && !keptLevels) {
    keptLevels = picture.visibleLevels();
    picture.levels = typedLevels() ?? keptLevels ?? picture.levels;
    picture.draw();
  }
  // A file that is being written may be bad for a moment.
  if (!file.hasChanged && faults.some(({ isError }) => isError)) zoomToFit();
  if (shown && picture) addFact('Decoded in', `${shown.milliseconds.toFixed(1)} ms`);
  file.faults = faults;
  showAllFaults();
  attachRange(picture, keptLevels);
  offerToSave({
    orders: readOrders(),
    ...shown,
    fileName: file.name.replace(/\.gz$/i, ''),
    suffix: file.frameCount > 1 ? `-${frame + 1}` : '',
    picture,
  });
  document.body.ariaBusy = 'false';
}

worker.addEventListener('message', ({ data: report }: MessageEvent<Report & { id: number }>) => {
  if (report.id !== orderId) return;
  if (report.kind === 'rows') {
    picture?.addRows(report.top, report.data);
    showProbe();
  } else if (report.kind === 'header') startPicture(report);
  else if (report.kind === 'done') finishFrame(report);
  else if (report.kind === 'stale') followChanges(true);
  else {
    Object.assign(file, { frameCount: report.count, isCounted: report.isTotal, rest: report.rest });
    showFrameControls();
    if (report.rest) showAllFaults();
  }
});

byId('row-order').addEventListener('change', () => openFrame(frame));
byId('byte-order').addEventListener('change', () => {
  // The samples are now other numbers, which no earlier range suits.
  keptLevels = undefined;
  file.typed = undefined;
  openFrame(frame);
});
listenForGestures();
listenForFiles(openFiles);
listenForLevels((levels) => {
  file.typed = picture && levels && { levels, maxval: picture.header.maxval };
});
onClick('previous', () => openFrame(frame - 1));
onClick('next', () => openFrame(frame + 1));
list.addEventListener('change', openSelected);
slider.addEventListener('input', () => openFrame(slider.valueAsNumber - 1));
// A picture that is still being drawn is not cut off, or a file that keeps growing would never be shown.
setInterval(() => document.body.ariaBusy === 'false' && followChanges(), LOOK_FOR_CHANGES_MS);

const KEYS: Record<string, (() => void) | undefined> = {
  '+': zoomIn,
  '=': zoomIn,
  '-': zoomOut,
  '0': zoomToFit,
  ',': () => openFrame(frame - 1),
  '.': () => openFrame(frame + 1),
};
addEventListener('keydown', ({ key, target, ctrlKey, metaKey, altKey }) => {
  if (!ctrlKey && !metaKey && !altKey && (target as HTMLInputElement).type !== 'number') KEYS[key]?.();
});

for (const [name, make] of Object.entries(SAMPLES)) addEntry('samples', { name, open: () => new Blob(make()) });
const url = new URLSearchParams(location.search).get('url');
list.value = `${url ? addEntry('own', { name: fileNameIn(url), open: () => url }) : 0}`;
openSelected();
