import { addFact, showFaults, showHeader } from './details.js';
import type { Order, Place, Report } from './messages.js';
import { byId, onClick } from './page.js';
import { Picture } from './picture.js';
import { attachRange } from './range.js';
import { SAMPLES } from './samples.js';
import { attachStage, canvas, stepZoom } from './stage.js';

interface Entry {
  name: string;
  open(): Blob | string;
}

const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const list = byId<HTMLSelectElement>('files');
const picker = byId<HTMLInputElement>('picker');
const entries: Entry[] = [];
let file: { name: string; source: Blob | string; places: Place[]; frameCount?: number };
let frame = 0;
let orderId = 0;
let picture: Picture | undefined;

function showFrameControls(): void {
  byId('frames').hidden = file.places.length < 2;
  byId('frame').textContent = `Frame ${frame + 1}${file.frameCount ? ` of ${file.frameCount}` : ''}`;
  // Not `disabled`, which would take the keyboard's focus away.
  byId('previous').ariaDisabled = `${!frame}`;
  byId('next').ariaDisabled = `${frame + 1 === file.places.length}`;
}

function openFrame(index: number): void {
  if (!file.places[index]) return;
  frame = index;
  showFrameControls();
  document.body.ariaBusy = 'true';
  byId<HTMLButtonElement>('save').disabled = true;
  worker.postMessage({ id: ++orderId, source: file.source, place: file.places[index] } satisfies Order);
}

function openSelected(): void {
  const { name, open } = entries[+list.value];
  file = { name, source: open(), places: [{ start: 0, skip: 0 }] };
  picture = undefined;
  attachStage(picture);
  attachRange(picture);
  showHeader(name, undefined);
  showFaults([]);
  openFrame(0);
}

/** Lists them, and selects the first. */
function addEntries(group: string, added: Entry[]): void {
  if (!added.length) return;
  const first = entries.length;
  for (const entry of added) byId(group).append(new Option(entry.name, `${entries.push(entry) - 1}`));
  byId(group).hidden = false;
  list.value = `${first}`;
}

function openFiles(files: FileList | null | undefined): void {
  const added = [...(files ?? [])].map((source) => ({ name: source.name, open: () => source }));
  addEntries('own', added);
  if (added.length) openSelected();
}

function finishFrame({ faults, next, milliseconds }: Report & { kind: 'done' }): void {
  if (next) file.places[frame + 1] = next;
  else file.frameCount = frame + 1;
  if (picture && !picture.isUnderstood)
    faults.push({ message: 'The tuple type is unknown, so the first channel is shown' });
  if (milliseconds >= 0) addFact('Decoded in', `${milliseconds.toFixed(1)} ms`);
  showFaults(faults);
  showFrameControls();
  attachRange(picture);
  byId<HTMLButtonElement>('save').disabled = !picture;
  document.body.ariaBusy = 'false';
}

worker.addEventListener('message', ({ data: report }: MessageEvent<Report & { id: number }>) => {
  if (report.id !== orderId) return;
  if (report.kind === 'rows') picture?.addRows(report.top, report.data);
  else if (report.kind === 'done') finishFrame(report);
  else {
    const earlier = picture;
    picture = report.isDrawable ? new Picture(report.header, canvas) : undefined;
    if (picture && earlier?.header.maxval === report.header.maxval) picture.levels = earlier.levels;
    attachStage(picture);
    showHeader(file.name, report.header);
  }
});

onClick('save', () => {
  const download = `${file.name.replace(/\.[^.]*$/, '')}${file.places.length > 1 ? `-${frame + 1}` : ''}.png`;
  canvas.toBlob((blob) => {
    if (!blob) return showFaults([{ message: 'The browser could not make a PNG of this size', isError: true }]);
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement('a'), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
});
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
  '+': () => stepZoom(1),
  '=': () => stepZoom(1),
  '-': () => stepZoom(-1),
  '0': () => stepZoom(0),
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
