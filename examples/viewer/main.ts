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
}

const SWITCHES = ['byte-order', 'row-order'];

const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const list = byId<HTMLSelectElement>('files');
const picker = byId<HTMLInputElement>('picker');
const entries: Entry[] = [];
let file: { name: string; frameCount: number; isCounted: boolean };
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

function openSelected(): void {
  const { name, open } = entries[Number(list.value)];
  file = { name, frameCount: 1, isCounted: false };
  picture = undefined;
  for (const id of SWITCHES) byId<HTMLSelectElement>(id).value = 'stored';
  attachStage(picture);
  attachRange(picture);
  showHeader(name, undefined);
  showFaults([]);
  openFrame(0, open());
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

function openFiles(files: FileList | null | undefined): void {
  const added = [...(files ?? [])].map((source) => ({ name: source.name, open: () => source }));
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
  if (faults.some(({ isError }) => isError)) zoomToFit();
  if (milliseconds !== undefined) addFact('Decoded in', `${milliseconds.toFixed(1)} ms`);
  showFaults(faults);
  attachRange(picture);
  offerToSave({
    ...blobs,
    fileName: file.name,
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
  else {
    Object.assign(file, { frameCount: report.count, isCounted: report.isTotal });
    showFrameControls();
  }
});

for (const id of SWITCHES) byId(id).addEventListener('change', () => openFrame(frame));
listenForGestures();
onClick('open', () => picker.click());
onClick('previous', () => openFrame(frame - 1));
onClick('next', () => openFrame(frame + 1));
list.addEventListener('change', openSelected);
picker.addEventListener('change', () => {
  openFiles(picker.files);
  picker.value = '';
});

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') openFiles(event.dataTransfer?.files);
  });
}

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
