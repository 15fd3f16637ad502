// WRONG_SAMPLE_SIZE: a camera's YUV frame under P6. It needs its own test, because its length also fits smaller RGB.

import { fault } from '../../faults.js';
import { type Finding, found } from '../findings.js';
import { isWhole } from '../picture/flaws.js';
import { measure } from '../picture/measures.js';
import { differenceAt, type Picture } from '../picture/picture.js';
import type { Reading } from '../reading.js';

/** In packed YUV, bytes that are four apart are alike, and in RGB those that are three apart. */
const CLEARLY_CLOSER = 0.8;
const NO_COLOR = 128;

/** True if the first bytes make a picture of the stated size with so many bytes a pixel, and it is not RGB. */
function showsPicture({ header, body }: Reading, channels: number): boolean {
  const rowSamples = header.width * channels;
  const shape = { count: rowSamples * header.height, rowSamples, channels: channels === 1 ? 1 : 4 };
  const picture: Picture = { ...shape, isBitmap: false, at: (index) => body[index] };
  const measures = measure(picture);
  if (!measures || !isWhole(measures)) return false;
  return channels === 1 || measures.across < CLEARLY_CLOSER * differenceAt(picture, measures.probes, 3);
}

/** True if everything after the brightness plane is 128, as in a YUV frame without colour. */
function endsInNoColor({ header, body }: Reading): boolean {
  const isNeutral = (byte: number): boolean => Math.abs(byte - NO_COLOR) <= 1;
  const pixels = header.width * header.height;
  return body.subarray(pixels).every(isNeutral) && !isNeutral(body[pixels - 1]);
}

/** `isUnexplained` says that no reading as RGB will do. */
export function findCameraFrame(reading: Reading, isUnexplained: boolean): Finding | undefined {
  const { magic, width, height, maxval } = reading.header;
  const bytesAPixel = reading.body.length / (width * height);
  if (magic !== 'P6' || maxval > 255 || (bytesAPixel !== 1.5 && bytesAPixel !== 2)) return undefined;
  const isSeen = endsInNoColor(reading) || showsPicture(reading, 1) || (bytesAPixel === 2 && showsPicture(reading, 2));
  if (!isSeen && !isUnexplained) return undefined;
  const sampling = bytesAPixel === 2 ? '4:2:2' : '4:2:0';
  const problem = `There are ${bytesAPixel} bytes for each of ${width}x${height} pixels, not 3: this ${isSeen ? 'is' : 'may be'} a camera's YUV ${sampling} frame`;
  return found('WRONG_SAMPLE_SIZE', reading.bodyStart, fault(problem, 'convert it to RGB before writing it'), false);
}
