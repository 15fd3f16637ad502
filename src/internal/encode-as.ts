// One image as a PNG or Netpbm file, and what is lost on the way.
import type { PathLike } from 'node:fs';
import { fullScale } from '../arrays.js';
import { type Changes, changesToFit, type Format, pnmFormatOf } from '../encode/choose-header.js';
import { writable } from '../encode/tuple-type.js';
import { alphaChannel, colorChannels } from '../header/tuple-type.js';
import { pngPieces } from '../png/pieces.js';
import { pngMaxval } from '../png/pixel-format.js';
import { isTurnDue, takeTurn } from '../streams/turns.js';
import { PIXEL_PIECE, storedFormat } from '../strips/plan.js';
import type { TransformSettings } from '../transform/options.js';
import type { ChannelStatistics } from '../transform/public-types.js';
import { type ChooseMaxval, type Drive, inOrder, readChunks } from '../transform/row-chunks.js';
import type { ImageSource } from '../transform/types.js';
import type { Header, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { netpbmPieces } from './netpbm-pieces.js';
import { openSpool } from './spool.js';
import { countNonFinite, type SampleCounts, WatchedCrop } from './watched-crop.js';

export interface Encoding {
  /** 'pnm' is whichever of PBM, PGM and PPM fits. */
  to: Format | 'pnm' | 'png';
  plain?: boolean;
  keepDepth?: boolean;
}

/** All that keeps an image out of a format. */
export type Misfit = Changes & { format: Format; hasAlpha: boolean };

export interface Destination extends Encoding {
  /** `isNewImage` is set on the first piece. */
  write(piece: Uint8Array, isNewImage: boolean): void | Promise<void>;
  /** A free path, where many rows can wait while their order is turned. */
  spoolPath(): PathLike;
  describeMisfit(misfit: Misfit): string;
}

export interface Losses extends SampleCounts {
  /** The least and greatest float, if some lay outside 0 to 1 and were clipped. */
  clipped?: [low: number, high: number];
  /** An alpha that is not opaque was dropped. */
  dropsAlpha: boolean;
}

/** Undefined for PFM, which holds floats. */
function maxvalChooser({ to, keepDepth }: Encoding): ChooseMaxval | undefined {
  if (to === 'pfm') return undefined;
  return (shape, size) => {
    if (size === FLOAT) return 65535;
    if (to !== 'png') return shape.maxval;
    const isBitmap = shape.tupleType === 'BLACKANDWHITE' && shape.maxval === 1;
    if (keepDepth || isBitmap) return pngMaxval(shape, size);
    // Scripts rely on 8 or 16 full bits, and some readers undo `sBIT`.
    return fullScale(size);
  };
}

function netpbmFormatOf(given: Shape, origin: Header, to: Format | 'pnm', { describeMisfit }: Destination): Format {
  const shape = writable(given);
  const nearestPnm = shape.channels < 3 ? 'pgm' : 'ppm';
  const format = to === 'pnm' ? (pnmFormatOf(shape) ?? nearestPnm) : to;
  if (format === 'pam' || (format === 'pfm' && origin.magic === 'PF4')) return format;
  const hasAlpha = alphaChannel(shape) !== undefined;
  const changes = changesToFit(hasAlpha ? shape.channels - 1 : shape.channels, shape.maxval, format);
  // These may need several changes, and the writer would name only the first.
  if (hasAlpha || (format === 'pbm' && (changes.color ?? changes.maxval))) {
    throw new RangeError(describeMisfit({ ...changes, format, hasAlpha }));
  }
  return format;
}

function clippedRange(colors: ChannelStatistics[]): Losses['clipped'] {
  // A channel with no finite sample has NaN for both.
  const finite = colors.filter(({ min }) => !Number.isNaN(min));
  const low = Math.min(...finite.map(({ min }) => min));
  const high = Math.max(...finite.map(({ max }) => max));
  return low < 0 || high > 1 ? [low, high] : undefined;
}

export async function encodeAs(
  source: ImageSource,
  origin: Header,
  settings: TransformSettings,
  run: Drive,
  destination: Destination,
): Promise<Losses> {
  const { to } = destination;
  const { shape } = source;
  const { color, background, range, resize } = settings;
  const alpha = alphaChannel(shape);
  const losesAlpha = alpha !== undefined && background === undefined && (color === 'gray' || color === 'rgb');
  const changesFloats = storedFormat(shape, source.layout).size === FLOAT && (to !== 'pfm' || range || resize);
  // Statistics take time, so they are made only where something could be lost.
  const mayLose = changesFloats || (losesAlpha && shape.channels <= PIXEL_PIECE);
  const watched = mayLose ? new WatchedCrop(source, settings) : undefined;
  const statisticsOf = watched?.watchStatistics(settings.noData);

  const rows = await readChunks(
    run,
    watched?.source ?? source,
    watched?.settings ?? settings,
    maxvalChooser(destination),
  );
  const ordered = inOrder(rows, to === 'pfm', (length) => openSpool(length, destination.spoolPath));
  const format = to === 'png' ? undefined : netpbmFormatOf(rows.shape, origin, to, destination);
  let isNewImage = true;
  for await (const piece of format
    ? netpbmPieces(ordered, range ? { ...origin, scale: undefined } : origin, format, destination.plain)
    : pngPieces(ordered)) {
    // Writing blocks, and an interrupt must be heard.
    if (isTurnDue()) await takeTurn();
    await destination.write(piece, isNewImage);
    isNewImage = false;
  }
  if (!watched || !statisticsOf) return { samples: 0, nonFinite: 0, dropsAlpha: false };

  await run(watched.finish());
  const statistics = statisticsOf();
  const clips = shape.maxval === 1 && to !== 'pfm' && !range;
  return {
    ...countNonFinite(watched.source.shape, statistics),
    clipped: clips ? clippedRange(statistics.slice(0, colorChannels(shape))) : undefined,
    dropsAlpha: losesAlpha && statistics[alpha].min < shape.maxval,
  };
}
