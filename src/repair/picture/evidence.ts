// When a picture confirms a reading. It is not enough that it shows no flaw.

import { hasSeamAtRowEnds } from './breaks.js';
import { CLEARLY_WORSE, isGroupedAs, isWhole, repeatsAcross } from './flaws.js';
import type { Measures } from './measures.js';
import { differenceAt, spreadOver, wholeRowsOf, widthOf } from './picture.js';

/** Up to 32x32 pixels, samples that were lost here and there can pass for a narrower picture. */
const LEAST_SIDE = 10;
const LEAST_PIXELS = 1100;
/** A line drawing is flatter than this, and a page of text less so. The few edges of a drawing fit wrong rows too. */
const MOST_FLAT = 0.75;
/** A photograph in black and white is as flat, but its patches are smoother than lines. */
const THIN_ROUGHNESS = 0.6;
/** No row of a photograph differs from the one above by so many times the mean. */
const JOIN_RATIO = 4;
/** If fewer rows than this are missing, samples may have been lost all over the picture, with no break to show. */
const FEW_ROWS = 5;
/** In a smooth field with noise, two widths differ by less than this. */
const BEYOND_NOISE = 1.02;

function isLargeEnough({ picture }: Measures): boolean {
  const [width, height] = [widthOf(picture), wholeRowsOf(picture)];
  return Math.min(width, height) >= LEAST_SIDE && width * height >= LEAST_PIXELS;
}

function isLineDrawing({ picture: { at, rowSamples, channels }, probes, roughness }: Measures): boolean {
  const flat = probes.filter((index) => at(index) === at(index - rowSamples) && at(index) === at(index - channels));
  return roughness > THIN_ROUGHNESS && flat.length > MOST_FLAT * probes.length;
}

/** True if each row matches the one above better, by this ratio, than it would a pixel to the side. */
function isInLine({ picture, probes, down }: Measures, margin: number): boolean {
  const { rowSamples, channels } = picture;
  return [-channels, channels].every((shift) => differenceAt(picture, probes, rowSamples + shift) >= down * margin);
}

/** True if the extra rows continue the picture. A second plane or other appended data would not. */
function goesOn({ picture, down }: Measures, statedCount: number): boolean {
  const { count, rowSamples } = picture;
  if (statedCount >= count || statedCount % rowSamples !== 0) return true;
  const atJoin = differenceAt(picture, spreadOver(statedCount, statedCount + rowSamples), rowSamples);
  const later = spreadOver(statedCount + rowSamples, count);
  return (
    atJoin <= JOIN_RATIO * down &&
    (count - statedCount < FEW_ROWS * rowSamples || differenceAt(picture, later, rowSamples) > 0)
  );
}

/** Why the picture does not confirm its reading, or undefined if it does. The header asks for `statedCount` samples. */
export function doubtAbout(measures: Measures | undefined, statedCount: number): string | undefined {
  if (!measures?.hasStructure || !isLargeEnough(measures) || isLineDrawing(measures)) {
    return 'the picture is too small, flat or noisy to confirm it';
  }
  if (!isWhole(measures) || repeatsAcross(measures, 1)) return 'the rows are not clearly like those above them';
  if (!goesOn(measures, statedCount)) return 'the further rows may be something else';
  // If many rows had been lost in the middle, the picture would have a break.
  const missing = statedCount - measures.picture.count;
  const { rowSamples } = measures.picture;
  if (missing > 0 && !isInLine(measures, BEYOND_NOISE)) return 'the picture does not confirm its width';
  if (missing <= 0 || missing >= FEW_ROWS * rowSamples) return undefined;
  const inRow = missing % rowSamples;
  const isLostAtEnd = inRow === 0 ? isInLine(measures, CLEARLY_WORSE) : hasSeamAtRowEnds(measures, inRow);
  return isLostAtEnd ? undefined : 'the samples may as well have been lost on the way';
}

export function isClearlyWorse(rival: Measures, measures: Measures): boolean {
  return rival.roughness >= measures.roughness * CLEARLY_WORSE || !isWhole(rival) || isGroupedAs(rival, measures);
}
