import { AsyncPnmReader } from 'pnm-wasm';
import { encodePng, pngStream } from 'pnm-wasm/png';
import { showFaults } from './details.js';
import type { Orders } from './messages.js';
import { withoutInfinity } from './missing.js';
import { byId, onClick } from './page.js';
import type { Picture } from './picture.js';
import { describe } from './wording.js';

export interface Savable {
  fileName: string;
  /** Tells this frame's PNG from the others'. */
  suffix: string;
  orders: Orders;
  picture?: Picture;
  /** The file from this frame on. */
  frame?: Blob;
  /** Set only where it is sound. */
  repaired?: Blob;
  isGuess?: boolean;
}

const BUTTONS = ['save', 'save-repaired'];

let savable: Savable | undefined;

/** While a frame is on its way. The controls are neither disabled nor hidden, which would take the focus from them. */
export function suspendSaving(): void {
  savable = undefined;
  for (const id of BUTTONS) byId(id).ariaDisabled = 'true';
}

export function offerToSave(given: Savable | undefined): void {
  savable = given;
  for (const id of BUTTONS) byId(id).ariaDisabled = null;
  byId<HTMLButtonElement>('save').disabled = !given?.picture;
  byId('deep-choice').hidden = !given?.picture?.isDeep || !given.picture.isUnderstood || !given.frame;
  byId('save-repaired').hidden = !given?.repaired;
  byId('save-repaired').textContent = given?.isGuess ? 'Save guessed file' : 'Save repaired file';
}

function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A PFM's bytes again, with its infinities missing, as they are shown. */
async function* asShown(frame: Blob, { byteOrder }: Orders): AsyncGenerator<Uint8Array> {
  const reader = new AsyncPnmReader(frame, { byteOrder, mode: 'recover' });
  const header = await reader.readHeader();
  if (!header) return;
  const magic = header.channels === 1 ? 'Pf' : header.channels === 3 ? 'PF' : 'PF4';
  yield new TextEncoder().encode(`${magic}\n${header.width} ${header.height}\n-1\n`);
  for (let rows = await reader.readRows(16); rows.length > 0; rows = await reader.readRows(16)) {
    yield new Uint8Array(withoutInfinity(rows).buffer);
  }
  reader.release();
}

/** With all bits it is made from the file, at full size. Floats have no bits of their own, so they take the range shown. */
async function pngOf(picture: Picture, { frame, orders }: Savable): Promise<Blob> {
  if (byId('deep-choice').hidden || !byId<HTMLInputElement>('deep').checked || !frame)
    return new Blob([await encodePng(picture.shown())]);
  const range = [picture.levels.low, picture.levels.high] as const;
  // This range scales nothing. Inks must be scaled, because they become RGB.
  const ownNumbers = picture.image.tupleType.startsWith('CMYK') ? {} : ({ range: [0, 65535], maxval: 65535 } as const);
  const png = picture.isFloat
    ? pngStream(asShown(frame, orders), { rowOrder: orders.rowOrder, range })
    : pngStream(frame, { ...orders, ...ownNumbers, mode: 'recover' });
  return new Response(png).blob();
}

onClick('save', async () => {
  if (!savable?.picture) return;
  const name = `${savable.fileName.replace(/\.[^.]*$/, '')}${savable.suffix}.png`;
  await pngOf(savable.picture, savable).then(
    (blob) => download(blob, name),
    (error) =>
      showFaults([
        {
          message: `The PNG could not be made (${describe(error)}). If the file has changed, open it again`,
          isError: true,
        },
      ]),
  );
});
onClick('save-repaired', () => {
  if (!savable?.repaired) return;
  download(savable.repaired, savable.fileName.replace(/(\.[^.]*)?$/, savable.isGuess ? '-guessed$&' : '-repaired$&'));
});
