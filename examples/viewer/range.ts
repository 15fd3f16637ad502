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

/** Floats have no end, so their sliders reach a little past the levels, and not to a stray sample. */
function boundsFor({ isFloat, header, levels: { low, high } }: Picture): object {
  const top = Math.max(low, high);
  const max = isFloat ? top + Math.abs(high - low) : Math.max(header.maxval, top);
  return { min: Math.min(0, low, high), max, step: isFloat ? 'any' : 1 };
}

function showLevels(levels: Levels, editing?: HTMLInputElement): void {
  for (const end of ENDS) {
    if (picture && editing?.type !== 'range') Object.assign(byId(`${end}-slider`), boundsFor(picture));
    for (const input of [byId<HTMLInputElement>(end), byId<HTMLInputElement>(`${end}-slider`)]) {
      if (input !== editing) input.value = shortNumber(levels[end]);
    }
  }
}

/** Shows the control for a finished picture with more levels than a screen has, and hides it for anything else. */
export function attachRange(given: Picture | undefined): void {
  picture = given?.isDeep ? given : undefined;
  byId('range').hidden = !picture;
  if (picture) showLevels(picture.levels);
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
onClick('range-fit', () => picture && setLevels(picture.extremes() ?? picture.levels));
onClick('range-reset', () => picture && setLevels({ low: 0, high: picture.header.maxval }));
