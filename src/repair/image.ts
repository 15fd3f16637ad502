// Chooses between the readings of one image.
import { isBlank, isDigit } from '../cursor.js';
import { isPlain } from '../header/magic.js';
import { isTextByte } from './boundaries.js';
import { otherForm } from './magic.js';
import { fitRaw, soundFit } from './raw/fit.js';
import { finishRaw, finishUnfit } from './raw/samples.js';
import { type Outcome, type Reading, unfixed } from './reading.js';
import { fitText } from './text/fit.js';
import { finishText } from './text/samples.js';

/** Enough bytes of digits and blanks that raw samples would hardly spell them. */
const SURELY_TEXT_FROM = 16;

function isNumerals(body: Uint8Array): boolean {
  let [digits, blanks] = [0, 0];
  for (let at = 0; at < body.length; at++) {
    if (isDigit(body[at])) digits++;
    else if (isBlank(body[at])) blanks++;
  }
  return digits > 0 && blanks > 0 && digits + blanks >= body.length * 0.75;
}

function repairPlain(reading: Reading, head: Uint8Array, maxBytes: number): Outcome {
  const { exact, byHeight, likely } = fitText(reading);
  const isText = reading.body.every(isTextByte);
  if (exact && (isText || isNumerals(reading.body))) return finishText(exact, maxBytes);
  if (likely.survey.firstText >= 0 && !isNumerals(reading.body)) {
    const raw = otherForm(reading) as Reading;
    const fits = fitRaw(raw, head);
    const fit = fits.exact ?? (isText ? undefined : fits.byHeight);
    const outcome = fit && finishRaw(fit, maxBytes);
    // Text that is taken for bytes must need no further excuse.
    if (outcome && (!isText || outcome.findings.length === 1)) return outcome;
    if (!isText) return unfixed(...raw.guesses);
  }
  return finishText(byHeight ?? likely, maxBytes);
}

function repairRaw(reading: Reading, head: Uint8Array, maxBytes: number): Outcome {
  const { body } = reading;
  const sound = soundFit(reading, head);
  if (sound) return finishRaw(sound, maxBytes);
  const plain = body.every(isTextByte) ? otherForm(reading) : undefined;
  const text = plain && fitText(plain);
  // Among raw bytes, a few may happen to spell as many numbers as a tiny image has.
  if (text?.exact && (text.exact.survey.firstText < 0 || body.length >= SURELY_TEXT_FROM))
    return finishText(text.exact, maxBytes);
  const { exact, byHeight, likely } = fitRaw(reading, head);
  if (!exact && text && body.length >= SURELY_TEXT_FROM && isNumerals(body))
    return finishText(text.byHeight ?? text.likely, maxBytes);
  const fit = exact ?? byHeight;
  return fit ? finishRaw(fit, maxBytes) : finishUnfit(likely, maxBytes);
}

/** `head` is the header's own bytes. */
export function repairImage(reading: Reading, head: Uint8Array, maxBytes: number): Outcome {
  return (isPlain(reading.header) ? repairPlain : repairRaw)(reading, head, maxBytes);
}
