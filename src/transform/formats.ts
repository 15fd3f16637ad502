// What kind of numbers a pipeline gives, and what kind it works in.
import { CMYK_COLORS, meaningOf } from '../header/tuple-type.js';
import { FLOATS, formatOfMaxval, formatOfType, isSameFormat, type SampleFormat, storedFormat } from '../strips/plan.js';
import type { Color, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import type { TransformSettings } from './options.js';
import type { RowSource } from './types.js';

export interface Formats {
  output: SampleFormat;
  /** What `color` is given. It is the output's format, or floats that are rounded afterwards. */
  working: SampleFormat;
}

/** True if this colour is worked out from several channels, and not just picked from them. */
function mixesChannels(shape: Shape, color: Color): boolean {
  const colors = meaningOf(shape)?.colors ?? 1;
  return color === 'gray' ? colors > 1 : color !== 'stored' && colors === CMYK_COLORS;
}

/** `averages` says that there is a resize which mixes pixels. */
export function chooseFormats({ shape, layout }: RowSource, settings: TransformSettings, averages: boolean): Formats {
  const { type, maxval, color, range, resize, background } = settings;
  const stored = storedFormat(shape, layout);
  if (maxval === undefined) {
    const asked = formatOfType(type, stored);
    // An average of black and white needs grays.
    const output = averages && asked.maxval === 1 && asked.size !== FLOAT ? formatOfMaxval(255) : asked;
    return { output, working: output };
  }
  const output = formatOfMaxval(maxval);
  const changesSamples = (range ?? resize ?? background) !== undefined || !isSameFormat(stored, output);
  // With `maxval`, samples are rounded only once. So where `color` has sums to do, it must get unrounded samples.
  return { output, working: changesSamples && mixesChannels(shape, color) ? FLOATS : output };
}
