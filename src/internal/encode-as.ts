// One image as a PNG or Netpbm file, and what is lost on the way.

import type { PathLike } from 'node:fs';
import { fullScale } from '../arrays.js';
import { changesToFit, chooseHeader, type EncodeOptions, type Format, nearestPnmOf } from '../encode/choose-header.js';
import { encodeHeader } from '../encode/header-text.js';
import { encodeRows } from '../encode/rows.js';
import { writable } from '../encode/tuple-type.js';
import { fault, GIVE_RANGE } from '../faults.js';
import { alphaChannel, channelsOf, colorChannels, meaningOf } from '../header/tuple-type.js';
import { pngPieces } from '../png/pieces.js';
import { pngMaxval } from '../png/pixel-format.js';
import { isTurnDue, takeTurn } from '../streams/turns.js';
import { PIXEL_PIECE, storedFormat } from '../strips/plan.js';
import { fileSourceOf } from '../transform/file-source.js';
import type { ChannelStatistics } from '../transform/public-types.js';
import { type ChooseMaxval, type ChunkMemory, inOrder, type RowChunks, readChunks } from '../transform/row-chunks.js';
import type { Color, Header, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import type { OpenImage } from './open-image.js';
import { openSpool } from './spool.js';
import { countNonFinite, type SampleCounts, WatchedCrop } from './watched-crop.js';

export interface Encoding {
  /** 'pnm' is whichever of PBM, PGM and PPM fits. */
  to: Format | 'pnm' | 'png';
  plain?: boolean;
  keepDepth?: boolean;
}

/** A mask's classes would be lost without a word. */
export const GRAY_CAVEAT = ' (that gives brightness, not the indices of a palette)';

/** Where an image's file goes. */
export interface Sink extends ChunkMemory {
  /** Lends the array for a piece. New arrays for each frame would cost more than converting it. */
  encoded(length: number): Uint8Array;
  /** `isNewImage` is set on the first piece. A piece may be overwritten once this has settled. */
  write(piece: Uint8Array, isNewImage: boolean): void | Promise<void>;
  /** A free path, where many rows can wait while their order is turned. */
  spoolPath(): PathLike;
}

export interface Losses extends SampleCounts {
  /** The least and greatest float, if some lay outside 0 to 1 and were clipped. */
  clipped?: [low: number, high: number];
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

/** True if this format is written with no alpha. */
function dropsAlpha(to: Encoding['to'], origin: Header): boolean {
  return to !== 'png' && to !== 'pam' && !(to === 'pfm' && origin.magic === 'PF4');
}

/** The `color` that only takes the alpha away, if the format cannot hold that and holds the rest. */
function colorWithoutAlpha(shape: Shape, to: Encoding['to']): Color | undefined {
  const meaning = meaningOf(shape);
  if (!meaning?.alpha || channelsOf(meaning) < shape.channels) return undefined;
  if (meaning.colors === 1) return 'gray';
  return meaning.colors === 3 && to !== 'pgm' && to !== 'pbm' ? 'rgb' : undefined;
}

function netpbmFormatOf(given: Shape, origin: Header, to: Format | 'pnm'): Format {
  const shape = writable(given);
  const format = to === 'pnm' ? nearestPnmOf(shape) : to;
  if (!dropsAlpha(format, origin)) return format;
  const hasAlpha = alphaChannel(shape) !== undefined;
  const { color, maxval } = changesToFit(hasAlpha ? shape.channels - 1 : shape.channels, shape.maxval, format);
  if (!hasAlpha && (format !== 'pbm' || !(color ?? maxval))) return format;
  // These may need several changes, and the writer would name only the first.
  const flags = [hasAlpha && '--background white', color && `--color ${color}`, maxval && `--maxval ${maxval}`];
  const all = flags.filter(Boolean).join(' ');
  const caveat = color === 'gray' ? GRAY_CAVEAT : '';
  if (format === 'pbm') throw new RangeError(`PBM holds only black and white; add ${all}${caveat}`);
  const remedy = `use --to pam or png, or add ${all} to lay the image over white${caveat}`;
  throw new RangeError(`${format.toUpperCase()} holds no alpha; ${remedy}`);
}

/** A Netpbm file, piece by piece, of rows that come in its own order. `origin` is the header that they were read under. */
async function* netpbmPieces(
  rows: RowChunks,
  origin: Header,
  options: EncodeOptions,
  sink: Sink,
): AsyncGenerator<Uint8Array> {
  const shape = writable(rows.shape);
  const comments = options.format === 'pfm' ? [] : origin.comments;
  const header = chooseHeader(shape, rows.size === FLOAT, { ...options, comments }, origin);
  let prefix: Uint8Array | undefined = encodeHeader(header);
  for await (const data of rows.chunks) {
    const height = data.length / shape.width / shape.channels;
    yield encodeRows({ header, pixels: { ...rows.shape, height, data }, prefix }, sink.encoded);
    prefix = undefined;
  }
}

function clippedRange(colors: ChannelStatistics[]): Losses['clipped'] {
  // A channel with no finite sample has NaN for both.
  const finite = colors.filter(({ min }) => !Number.isNaN(min));
  const low = Math.min(...finite.map(({ min }) => min));
  const high = Math.max(...finite.map(({ max }) => max));
  return low < 0 || high > 1 ? [low, high] : undefined;
}

export async function encodeAs(image: OpenImage, encoding: Encoding, sink: Sink): Promise<Losses> {
  const { header: origin, reader, run, settings: asked } = image;
  const source = fileSourceOf(reader, asked);
  const { report, start } = reader.raster;
  // No repair can make up for a range, so this is an error in recover mode too.
  source.floatOrigin.refuse = (problem) => report.fail('BAD_SAMPLE', fault(problem, GIVE_RANGE), start);
  const { to } = encoding;
  const { shape } = source;
  const { background, range, resize } = asked;
  const mustDropAlpha = asked.color === 'stored' && background === undefined && dropsAlpha(to, origin);
  const color = (mustDropAlpha && colorWithoutAlpha(shape, to)) || asked.color;
  const settings = { ...asked, color };
  const alpha = alphaChannel(shape);
  const losesAlpha = alpha !== undefined && background === undefined && (color === 'gray' || color === 'rgb');
  const refuseAlpha = (): never => {
    const dropper = mustDropAlpha ? `${to.toUpperCase()} holds no alpha` : `--color ${color} drops the alpha`;
    const keeper = mustDropAlpha ? 'use --to pam or png, or ' : '';
    throw new RangeError(
      `${dropper}, and not all of this image is opaque; ${keeper}add --background white to lay it over white`,
    );
  };
  // The statistics of so many channels could fill the memory.
  if (losesAlpha && shape.channels > PIXEL_PIECE) refuseAlpha();
  const changesFloats = storedFormat(shape, source.layout).size === FLOAT && (to !== 'pfm' || range || resize);
  // Statistics take time, so they are made only where something could be lost.
  const watched = changesFloats || losesAlpha ? new WatchedCrop(source, settings) : undefined;
  const statisticsOf = watched?.watchStatistics(settings.noData);
  if (watched && statisticsOf) {
    watched.source.finish = watched.finish.bind(watched, () => {
      if (losesAlpha && statisticsOf()[alpha].min < shape.maxval) refuseAlpha();
    });
  }
  const input = watched ?? { source, settings };
  const rows = await readChunks(run, input.source, input.settings, maxvalChooser(encoding), sink);
  const ordered = inOrder(rows, to === 'pfm', (length) => openSpool(length, sink.spoolPath));
  const format = to === 'png' ? undefined : netpbmFormatOf(rows.shape, origin, to);
  const model = range ? { ...origin, scale: undefined } : origin;
  const pieces = format ? netpbmPieces(ordered, model, { format, plain: encoding.plain }, sink) : pngPieces(ordered);
  let isNewImage = true;
  for await (const piece of pieces) {
    // Writing blocks, and an interrupt must be heard.
    if (isTurnDue()) await takeTurn();
    await sink.write(piece, isNewImage);
    isNewImage = false;
  }
  if (!watched || !statisticsOf) return { samples: 0, nonFinite: 0 };
  const statistics = statisticsOf();
  const clips = shape.maxval === 1 && to !== 'pfm' && !range;
  return {
    ...countNonFinite(watched.source.shape, statistics),
    clipped: clips ? clippedRange(statistics.slice(0, colorChannels(shape))) : undefined,
  };
}
