import { byId, exactNumber, onClick } from './page.js';
import type { Picture } from './picture.js';

const PADDING = 26;
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export const canvas = byId<HTMLCanvasElement>('canvas');
const stage = byId('stage');
const marker = byId('marker');
let picture: Picture | undefined;
/** Undefined while the picture is fitted to the stage. */
let chosenZoom: number | undefined;
let zoom = 1;
let probe: { x: number; y: number } | undefined;

/** The place in the middle of the stage, as shares of what can be scrolled. */
interface Middle {
  x: number;
  y: number;
}
/** Where the last picture was panned to. It outlasts a moment in which there is none. */
let lastMiddle: Middle | undefined;

/** A PBM's digits are the opposite of its samples, so neither would be understood. */
function describeSamples({ header, isReduced }: Picture, samples: number[] | undefined): string {
  if (!samples) return '…';
  if ((header.magic === 'P1' || header.magic === 'P4') && !isReduced) return samples[0] ? 'white' : 'black';
  return samples.map(exactNumber).join(' ');
}

export function showProbe(): void {
  marker.hidden = !picture || !probe;
  if (!picture || !probe) {
    byId('probe').textContent = 'Point at a pixel for its samples';
    return;
  }
  const { x, y } = probe;
  // A reduced picture still gives its places in the file's own pixels.
  const column = Math.floor((x * picture.header.width) / canvas.width);
  const row = Math.floor((y * picture.header.height) / canvas.height);
  const samples = describeSamples(picture, picture.samplesAt(x, y));
  byId('probe').textContent = `${picture.isReduced ? 'The average near ' : ''}x ${column}, y ${row}: ${samples}`;
  const size = `${Math.max(1, zoom)}px`;
  Object.assign(marker.style, { left: `${x * zoom}px`, top: `${y * zoom}px`, width: size, height: size });
}

function moveProbe(x: number, y: number): void {
  const within = (place: number, length: number): number => Math.max(0, Math.min(length - 1, Math.floor(place)));
  probe = { x: within(x, canvas.width), y: within(y, canvas.height) };
  showProbe();
}

/** The zoom against the file's own size, which is larger than the canvas where the picture is reduced. */
function trueZoom(): number {
  return picture ? (zoom * canvas.width) / picture.header.width : zoom;
}

function percentOf(share: number): string {
  return `${share < 0.1 ? Number((share * 100).toPrecision(2)) : Math.round(share * 100)}%`;
}

function middleNow(): Middle {
  return {
    x: (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth,
    y: (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight,
  };
}

function layOut(middle: Middle = middleNow()): void {
  const fit = Math.min((stage.offsetWidth - PADDING) / canvas.width, (stage.offsetHeight - PADDING) / canvas.height);
  // A whole factor keeps every pixel the same size.
  zoom = picture ? (chosenZoom ?? (fit > 1 ? Math.floor(fit) : fit)) : 1;
  Object.assign(canvas.style, {
    width: `${canvas.width * zoom}px`,
    height: `${canvas.height * zoom}px`,
    imageRendering: zoom >= 1 ? 'pixelated' : 'auto',
  });
  stage.scrollTo(
    middle.x * stage.scrollWidth - stage.clientWidth / 2,
    middle.y * stage.scrollHeight - stage.clientHeight / 2,
  );
  byId('zoom').textContent = percentOf(trueZoom());
  showProbe();
}

function withinZoomLimits(value: number): number {
  return Math.max(2 ** -6, Math.min(2 ** 9, value));
}

/** Keeps the point of the picture that is under this point of the window where it is. */
export function zoomAbout(factor: number, x: number, y: number): void {
  const before = canvas.getBoundingClientRect();
  const column = (x - before.left) / zoom;
  const row = (y - before.top) / zoom;
  chosenZoom = withinZoomLimits(zoom * factor);
  layOut();
  const after = canvas.getBoundingClientRect();
  stage.scrollBy(after.left + column * zoom - x, after.top + row * zoom - y);
}

function zoomToPowerOfTwo(power: number): void {
  chosenZoom = withinZoomLimits((2 ** power * zoom) / trueZoom());
  layOut();
}

/** The rounding keeps a zoom that is a power of two from being taken for one just beside it. */
function currentPower(): number {
  return Number(Math.log2(trueZoom()).toFixed(6));
}

export function zoomIn(): void {
  zoomToPowerOfTwo(Math.floor(currentPower()) + 1);
}

export function zoomOut(): void {
  zoomToPowerOfTwo(Math.ceil(currentPower()) - 1);
}

export function zoomToFit(): void {
  chosenZoom = undefined;
  layOut();
}

/** Frames of one size keep the zoom and the probe, so that they can be compared. A file that changes `keepsZoom` always. */
export function attachStage(given: Picture | undefined, keepsZoom: boolean): void {
  if (!given || given.header.width !== picture?.header.width || given.header.height !== picture?.header.height) {
    if (!keepsZoom) chosenZoom = undefined;
    probe = undefined;
  }
  if (picture) lastMiddle = middleNow();
  picture = given;
  byId('sheet').hidden = !picture;
  layOut(lastMiddle);
}

for (const type of ['pointermove', 'pointerdown'] as const) {
  canvas.addEventListener(type, ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    moveProbe((clientX - left) / zoom, (clientY - top) / zoom);
  });
}
canvas.addEventListener('keydown', (event) => {
  const arrow = ARROWS[event.key];
  if (!arrow) return;
  event.preventDefault();
  const step = event.shiftKey ? 10 : 1;
  if (probe) moveProbe(probe.x + arrow[0] * step, probe.y + arrow[1] * step);
  else moveProbe(canvas.width / 2, canvas.height / 2);
  marker.scrollIntoView({ block: 'nearest', inline: 'nearest' });
});
onClick('zoom-in', zoomIn);
onClick('zoom-out', zoomOut);
onClick('zoom-fit', zoomToFit);
new ResizeObserver(() => layOut()).observe(stage, { box: 'border-box' });
