import { encodePng, pngStream } from 'pnm-wasm/png';
import { showFaults } from './details.js';
import type { Orders } from './messages.js';
import { noDataFor } from './missing.js';
import { byId, onClick } from './page.js';
import type { Picture } from './picture.js';

export interface Savable {
  fileName: string;
  /** Tells this frame's PNG from the others'. */
  suffix: string;
  orders: Orders;
  picture?: Picture;
  /** The file from this frame on. */
  frame?: Blob;
  repaired?: Blob;
}

let savable: Savable | undefined;

export function offerToSave(given: Savable | undefined): void {
  savable = given;
  byId<HTMLButtonElement>('save').disabled = !given?.picture;
  byId('deep-choice').hidden = !given?.picture?.isDeep || !given.picture.isUnderstood;
  byId('save-repaired').hidden = !given?.repaired;
}

function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** With all bits it is made from the file, at full size. Floats have no bits of their own, so they take the range shown. */
async function pngOf(picture: Picture, { frame, orders }: Savable): Promise<Blob> {
  if (byId('deep-choice').hidden || !byId<HTMLInputElement>('deep').checked || !frame)
    return new Blob([await encodePng(picture.shown())]);
  const range = picture.isFloat ? ([picture.levels.low, picture.levels.high] as const) : undefined;
  return new Response(
    pngStream(frame, { ...orders, range, noData: noDataFor(picture.header), mode: 'recover' }),
  ).blob();
}

onClick('save', async () => {
  if (!savable?.picture) return;
  const name = `${savable.fileName.replace(/\.[^.]*$/, '')}${savable.suffix}.png`;
  await pngOf(savable.picture, savable).then(
    (blob) => download(blob, name),
    ({ message }) =>
      showFaults([
        { message: `The PNG could not be made (${message}). If the file has changed, open it again`, isError: true },
      ]),
  );
});
onClick(
  'save-repaired',
  () => savable?.repaired && download(savable.repaired, savable.fileName.replace(/(\.[^.]*)?$/, '-repaired$&')),
);
