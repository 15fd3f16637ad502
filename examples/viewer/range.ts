import { byId, onClick, shortNumber } from './page.js';
import type { Levels, Picture } from './picture.js';

const ENDS = ['low', 'high'] as const;
let picture: Picture | undefined;
/** Those that the file opened with. */
let opening: Levels;
let pendingDraw = 0;
/** It is given undefined where the user has taken a choice back. */
let onChoice: ((levels: Levels | undefined) => void) | undefined;

export function listenForLevels(listener: typeof onChoice): void {
  onChoice = listener;
}

function setLevels(levels: Levels, editing?: HTMLInputElement): void {
  if (!picture) return;
  picture.levels = levels;
  onChoice?.(levels === opening ? undefined : levels);
  showLevels(levels, editing);
  cancelAnimationFrame(pendingDraw);
  pendingDraw = requestAnimationFrame(() => picture?.draw());
}

/** A slider reaches as far again to each side of the levels. With all of a dim file's range, no step would be fine enough. */
function boundsFor({ isFloat, header, levels }: Picture): object {
  const ends = [levels.low, levels.high, opening.low, opening.high];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const min = Math.max(2 * low - high, Math.min(0, low));
  const max = Math.min(2 * high - low, isFloat ? Infinity : Math.max(header.maxval, high));
  return isFloat ? { min, max, step: 'any' } : { min: Math.floor(min), max: Math.ceil(max), step: 1 };
}

function showLevels(levels: Levels, editing?: HTMLInputElement): void {
  for (const end of ENDS) {
    if (picture && editing?.type !== 'range') Object.assign(byId(`${end}-slider`), boundsFor(picture));
    for (const input of [byId<HTMLInputElement>(end), byId<HTMLInputElement>(`${end}-slider`)]) {
      if (input !== editing) input.value = shortNumber(levels[end]);
    }
  }
}

/** Shows the control for a picture with more levels than a screen has, and hides it for anything else. */
export function attachRange(given: Picture | undefined, openingLevels?: Levels): void {
  picture = given?.isDeep ? given : undefined;
  byId('range').hidden = !picture;
  if (!picture) return;
  opening = openingLevels ?? { low: 0, high: picture.header.maxval };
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
  // A box that is left without a number shows the level that is still in use.
  byId(end).addEventListener('change', () => picture && showLevels(picture.levels));
}
onClick('range-fit', () => picture && setLevels(picture.extremes() ?? picture.levels));
onClick('range-reset', () => picture && setLevels(opening));
