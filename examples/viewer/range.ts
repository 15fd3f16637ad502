import { byId, onClick, shortNumber } from './page.js';
import type { Levels, Picture } from './picture.js';

const ENDS = ['low', 'high'] as const;
let picture: Picture | undefined;
let pendingDraw = 0;
let onChoice: ((levels: Levels) => void) | undefined;

export function listenForLevels(listener: (levels: Levels) => void): void {
  onChoice = listener;
}

function setLevels(levels: Levels, editing?: HTMLInputElement): void {
  if (!picture) return;
  picture.levels = levels;
  onChoice?.(levels);
  showLevels(levels, editing);
  cancelAnimationFrame(pendingDraw);
  pendingDraw = requestAnimationFrame(() => picture?.draw());
}

function showLevels(levels: Levels, editing?: HTMLInputElement): void {
  for (const end of ENDS) {
    for (const input of [byId<HTMLInputElement>(end), byId<HTMLInputElement>(`${end}-slider`)]) {
      if (input !== editing) input.value = shortNumber(levels[end]);
    }
  }
}

/** Shows the control for a finished picture with more levels than a screen has, and hides it for anything else. */
export function attachRange(given: Picture | undefined): void {
  picture = given?.isDeep ? given : undefined;
  byId('range').hidden = !picture;
  if (!picture) return;
  const { isFloat } = picture;
  const { low, high } = isFloat ? picture.extremes() : picture.levels;
  const bounds = { min: Math.min(0, low), max: Math.max(picture.header.maxval, high), step: isFloat ? 'any' : 1 };
  for (const end of ENDS) Object.assign(byId(`${end}-slider`), bounds);
  showLevels(picture.levels);
}

for (const end of ENDS) {
  for (const input of [byId<HTMLInputElement>(end), byId<HTMLInputElement>(`${end}-slider`)]) {
    input.addEventListener('input', () => {
      if (picture && Number.isFinite(Math.fround(input.valueAsNumber))) {
        setLevels({ ...picture.levels, [end]: input.valueAsNumber }, input);
      }
    });
  }
}
onClick('range-fit', () => picture && setLevels(picture.extremes()));
onClick('range-reset', () => picture && setLevels({ low: 0, high: picture.header.maxval }));
