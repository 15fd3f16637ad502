// The samples of a plain raster, once its reading is chosen.
import { isBlank, QUOTED } from '../../cursor.js';
import { encodeRows } from '../../encode/rows.js';
import { unitsToText } from '../../text.js';
import { type Finding, found } from '../findings.js';
import { leftOver, tooLarge, truncated } from '../length.js';
import { outOfRange, scaleDown, scaledDown } from '../maxval.js';
import { type Outcome, unfixed } from '../reading.js';
import { rowSamplesOf, type TextFit } from './fit.js';
import { textInRaster } from './noise.js';
import { decimalsFound, notANumber } from './numbers.js';
import { scanTokens } from './tokens.js';

/** Fills `data` with the numbers that the rule leaves, and says what was wrong with them. */
function takeSamples({ reading, survey, rule }: TextFit, data: Uint8Array | Uint16Array): Omit<Outcome, 'image'> {
  const { header, body, bodyStart } = reading;
  const { maxval } = header;
  const dropped = survey.lines.flatMap((line) => rule(line, header.channels));
  const wordAt = (start: number, end: number): string =>
    unitsToText(body.subarray(start, Math.min(end, start + QUOTED)));
  let [index, range, count] = [-1, 0, 0];
  let isBlank = true;
  let decimals: Finding | undefined;
  let notNumber: Finding | undefined;
  let outside: Finding | undefined;
  scanTokens(body, survey, {
    number(value, start, end, isWhole) {
      index++;
      while (range < dropped.length && dropped[range][1] <= index) range++;
      if (range < dropped.length && dropped[range][0] <= index) return;
      const rounded = Math.round(value);
      if (!isWhole && !Number.isFinite(value)) notNumber ??= notANumber(bodyStart + start, wordAt(start, end));
      else {
        isBlank = false;
        if (!isWhole) decimals ??= decimalsFound(bodyStart + start, wordAt(start, end));
        if (rounded < 0 || rounded > maxval || (isWhole && Object.is(value, -0)))
          outside ??= outOfRange(bodyStart + start, value, maxval);
      }
      const sample = rounded > 0 ? Math.min(rounded, maxval) : 0;
      data[count++] = survey.isBits ? 1 - sample : maxval > 65535 ? scaleDown(sample, maxval) : sample;
    },
  });
  return { findings: [decimals, notNumber, outside].filter((finding) => finding !== undefined), isBlank };
}

/** What is wrong beside the samples themselves. */
function otherFindings({ reading, survey, count }: TextFit, wanted: number): Finding[] {
  const { header, body, bodyStart } = reading;
  const { firstText, firstOddity } = survey;
  const findings = [...reading.guesses];
  if (firstText >= 0) findings.push(textInRaster(body, firstText, bodyStart));
  if (header.maxval > 65535) findings.push(scaledDown(reading));
  if (count < wanted) findings.push(truncated(reading, `${wanted - count} samples`));
  // A comma or # within a message is part of it.
  if (firstOddity >= 0 && (firstText < 0 || firstOddity < firstText)) {
    findings.push(
      found(
        'NONSTANDARD',
        bodyStart + firstOddity,
        'A comment or a comma stands among the samples; put only whitespace between them',
      ),
    );
  } else if (count === wanted && firstText < 0 && !survey.isBits && !isBlank(body[body.length - 1])) {
    findings.push(
      found(
        'NONSTANDARD',
        bodyStart + body.length,
        'No whitespace follows the last sample; end the file with a line feed',
      ),
    );
  }
  return findings;
}

export function finishText(fit: TextFit, maxBytes: number): Outcome {
  const { reading, survey, count } = fit;
  const { bodyStart, body } = reading;
  const header = { ...reading.header, maxval: Math.min(reading.header.maxval, 65535) };
  const wanted = rowSamplesOf(reading) * header.height;
  const findings = otherFindings(fit, wanted);
  if (count > wanted)
    return unfixed(...findings, leftOver(reading, bodyStart + body.length, `${count - wanted} samples`));
  // Without a count to check against, nobody can tell which numbers of a message are samples.
  const isGuess = survey.lines.length > 0 || reading.guesses.length > 0;
  if (count < wanted && isGuess) return unfixed(...findings);
  if (!findings.length && survey.highest <= header.maxval) return { findings, image: { header, raster: body } };

  const Kind = header.maxval > 255 ? Uint16Array : Uint8Array;
  if (wanted * Kind.BYTES_PER_ELEMENT > maxBytes) return unfixed(...findings, tooLarge(header, bodyStart, maxBytes));
  const data = new Kind(wanted);
  const taken = takeSamples(fit, data);
  const raster = encodeRows(header, { ...header, data }, 'samples', false, new Uint8Array(0));
  return { findings: [...findings, ...taken.findings], image: { header, raster }, isBlank: taken.isBlank };
}
