import { type Chosen, listenForFiles, refresh } from './choosing.js';
import { addFact, showFaults, showHeader } from './details.js';
import { listenForGestures } from './gestures.js';
import type { Order, Orders, Report } from './messages.js';
import { byId, onClick } from './page.js';
import { type Levels, Picture } from './picture.js';
import { attachRange } from './range.js';
import { SAMPLES } from './samples.js';
import { offerToSave } from './saving.js';
import { attachStage, canvas, zoomIn, zoomOut, zoomToFit } from './stage.js';

interface Entry {
  name: string;
  open(): Blob | string;
  /** Set for the user's own files. */
  chosen?: Chosen;
}

const SWITCHES = ['byte-order', 'row-order'];
const LOOK_FOR_CHANGES_MS = 500;

const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const list = byId<HTMLSelectElement>('files');
const slider = byId<HTMLInputElement>('frame-slider');
const entries: Entry[] = [];
let file: { name: string; frameCount: number; isCounted: boolean; isReloaded: boolean };
let frame = 0;
let orderId = 0;
let picture: Picture | undefined;
/** The levels of the frame before, so that frames can be compared. */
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

function openFrame(index: number, source?: Blob | string): void {
  if (index < 0 || index >= file.frameCount) return;
  keptLevels = index === frame ? undefined : picture?.levels;
  frame = index;
  showFrameControls();
  document.body.ariaBusy = 'true';
  offerToSave(undefined);
  orderId++;
  worker.postMessage({ id: orderId, source, frame, orders: readOrders() } satisfies Order);
}

function selected(): Entry {
  return entries[Number(list.value)];
}

function clearPicture(): void {
  picture = undefined;
  attachStage(picture);
  attachRange(picture);
  showHeader(file.name, undefined);
  showFaults([]);
}

function openSelected(): void {
  const { name, open } = selected();
  file = { name, frameCount: 1, isCounted: false, isReloaded: false };
  for (const id of SWITCHES) byId<HTMLSelectElement>(id).value = 'stored';
  clearPicture();
  openFrame(0, open());
}

/** Shows the file anew if it has changed, with the zoom and the switches as they are. */
async function reloadIfChanged(): Promise<boolean> {
  const entry = selected();
  if (!entry.chosen || !(await refresh(entry.chosen)) || entry !== selected()) return false;
  file = { name: entry.name, frameCount: 1, isCounted: false, isReloaded: true };
  frame = 0;
  openFrame(0, entry.open());
  return true;
}

async function onStale(): Promise<void> {
  const staleOrder = orderId;
  if ((await reloadIfChanged()) || orderId !== staleOrder) return;
  const isWatched = selected().chosen?.handle !== undefined;
  const remedy = isWatched ? 'It will be shown when it can be read' : 'Open it again to see it as it is now';
  if (!isWatched) clearPicture();
  showFaults([{ message: `The file has changed or gone since it was opened. ${remedy}`, isError: true }]);
  document.body.ariaBusy = 'false';
}

/** Lists them, and selects the first. */
function addEntries(group: string, added: Entry[]): void {
  if (added.length === 0) return;
  const first = entries.length;
  for (const entry of added) {
    byId(group).append(new Option(entry.name, `${entries.length}`));
    entries.push(entry);
  }
  byId(group).hidden = false;
  list.value = `${first}`;
}

function openFiles(files: Chosen[]): void {
  const added = files.map((chosen) => ({ name: chosen.file.name, open: () => chosen.file, chosen }));
  addEntries('own', added);
  if (added.length > 0) openSelected();
}

function startPicture({ header, shape }: Report & { kind: 'header' }): void {
  const earlier = picture;
  picture = shape && new Picture(header, shape, canvas);
  if (earlier?.header.maxval !== header.maxval) keptLevels = undefined;
  if (picture && keptLevels) picture.levels = keptLevels;
  attachStage(picture);
  showHeader(file.name, header);
  if (shape && shape.width * shape.height < header.width * header.height)
    addFact('Reduced to', `${shape.width} × ${shape.height}`);
}

function finishFrame({ faults, milliseconds, ...blobs }: Report & { kind: 'done' }): void {
  if (picture && !picture.isUnderstood)
    faults.push({ message: 'The tuple type is unknown, so the first channel is shown' });
  const nonFinite = picture?.countNonFinite() ?? 0;
  if (nonFinite > 0)
    faults.push({ message: `Samples that are not finite are shown as missing, in black. There are ${nonFinite}` });
  if (picture?.isDeep && !keptLevels) {
    picture.levels = picture.visibleLevels();
    picture.draw();
  }
  // A file that is being written may be bad for a moment.
  if (!file.isReloaded && faults.some(({ isError }) => isError)) zoomToFit();
  if (milliseconds !== undefined) addFact('Decoded in', `${milliseconds.toFixed(1)} ms`);
  showFaults(faults);
  attachRange(picture);
  offerToSave({
    ...blobs,
    fileName: file.name.replace(/\.gz$/i, ''),
    suffix: file.frameCount > 1 ? `-${frame + 1}` : '',
    orders: readOrders(),
    picture,
  });
  document.body.ariaBusy = 'false';
}

worker.addEventListener('message', ({ data: report }: MessageEvent<Report & { id: number }>) => {
  if (report.id !== orderId) return;
  if (report.kind === 'rows') picture?.addRows(report.top, report.data);
  else if (report.kind === 'header') startPicture(report);
  else if (report.kind === 'done') finishFrame(report);
  else if (report.kind === 'stale') onStale();
  else {
    Object.assign(file, { frameCount: report.count, isCounted: report.isTotal });
    showFrameControls();
  }
});

for (const id of SWITCHES) byId(id).addEventListener('change', () => openFrame(frame));
listenForGestures();
listenForFiles(openFiles);
onClick('previous', () => openFrame(frame - 1));
onClick('next', () => openFrame(frame + 1));
list.addEventListener('change', openSelected);
slider.addEventListener('input', () => openFrame(slider.valueAsNumber - 1));
// A picture that is still being drawn is not cut off, or a file that keeps growing would never be shown.
setInterval(() => document.body.ariaBusy === 'false' && reloadIfChanged(), LOOK_FOR_CHANGES_MS);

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

addEntries(
  'samples',
  Object.entries(SAMPLES).map(([name, make]) => ({ name, open: () => new Blob(make()) })),
);
const url = new URLSearchParams(location.search).get('url');
if (url) addEntries('own', [{ name: url.slice(url.lastIndexOf('/') + 1), open: () => url }]);
openSelected();
