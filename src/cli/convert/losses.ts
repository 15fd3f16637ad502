// What a conversion would lose or distort without a word.
import {
  alphaChannel,
  type ChannelStatistics,
  colorChannels,
  FLOAT,
  PIXEL_PIECE,
  type RowSource,
  type Shape,
  storedFormat,
  type TransformSettings,
} from '../../internal/pictures.js';
import type { Remark } from '../reporter.js';
import { countNonFinite, describeRange } from '../text.js';
import { type Encoding, fitsPng } from './encode-as.js';

function dropsAlpha(shape: Shape, { color, background }: TransformSettings): boolean {
  return alphaChannel(shape) !== undefined && background === undefined && (color === 'gray' || color === 'rgb');
}

/** True if it takes the image's statistics to tell. */
export function mayLose({ shape, layout }: RowSource, settings: TransformSettings, { to }: Encoding): boolean {
  const keepsFloats = to === 'pfm' && !settings.range && !settings.resize;
  const changesFloats = storedFormat(shape, layout).size === FLOAT && !keepsFloats;
  return changesFloats || (dropsAlpha(shape, settings) && shape.channels <= PIXEL_PIECE);
}

/** For `--keep-depth`, which promises the same numbers back. */
export function depthLoss(
  { maxval }: Shape,
  { range }: TransformSettings,
  { keepDepth }: Encoding,
): Remark | undefined {
  if (!keepDepth || range || fitsPng(maxval)) return undefined;
  const full = maxval > 255 ? 65535 : 255;
  const remedy = `to keep the counts, use --range 0,${full} --maxval ${full} in place of --keep-depth, or --to pam`;
  return {
    label: 'warning',
    message: `PNG cannot record maxval ${maxval}, so the samples are scaled to ${full}; ${remedy}`,
  };
}

function clipping(colors: ChannelStatistics[]): Remark | undefined {
  // A channel with no finite sample has NaN for both.
  const finite = colors.filter(({ min }) => !Number.isNaN(min));
  const low = Math.min(...finite.map(({ min }) => min));
  const high = Math.max(...finite.map(({ max }) => max));
  if (low >= 0 && high <= 1) return undefined;
  const remedy = '--range auto keeps them all, and --range robust all but a few strays';
  return {
    label: 'warning',
    message: `The floats run from ${describeRange([low, high])}, and those outside 0 to 1 are clipped; ${remedy}`,
  };
}

function notFinite(
  shape: Shape,
  statistics: ChannelStatistics[],
  { noData }: TransformSettings,
  { to }: Encoding,
): Remark | undefined {
  const count = countNonFinite(shape, statistics);
  if (!count) return undefined;
  if (noData !== undefined) return { label: 'note', message: `${count}, and count as missing` };
  const effect =
    to === 'pfm' ? 'they spoil the pixels that they lie under' : '+Infinity becomes white, and the others black';
  const remedy = shape.channels === 1 ? '; --no-data nan treats them as missing' : '';
  return { label: 'warning', message: `${count}: ${effect}${remedy}` };
}

export function describeLosses(
  shape: Shape,
  statistics: ChannelStatistics[],
  settings: TransformSettings,
  encoding: Encoding,
): Remark[] {
  const remarks = [notFinite(shape, statistics, settings, encoding)];
  const isClipped = shape.maxval === 1 && encoding.to !== 'pfm' && !settings.range;
  if (isClipped) remarks.push(clipping(statistics.slice(0, colorChannels(shape))));
  const alpha = alphaChannel(shape);
  if (alpha !== undefined && dropsAlpha(shape, settings) && statistics[alpha].min < shape.maxval) {
    const message = `--color ${settings.color} drops an alpha that is not opaque, so what was hidden shows; --background white lays the image over white`;
    remarks.push({ label: 'warning', message });
  }
  return remarks.filter((remark) => remark !== undefined);
}
