// The samples of a plain raster, once its reading is chosen.

import { isBlank } from '../../cursor.js';
import { fault } from '../../faults.js';
import type { MemoryBudget } from '../budget.js';
import { type Finding, type Fix, found } from '../findings.js';
import { newRaster, scaledDown, soundSample, withRaisedMaxval, withSoundMaxval } from '../maxval.js';
import { type Outcome, type Reading, rowSamplesOf } from '../reading.js';
import { type Gaps, textInRaster } from './messages.js';
import type { Survey } from './survey.js';
import { type Listener, scanTokens } from './tokens.js';
import { Values } from './values.js';

/** A reading, with the numbers of its body that are samples. */
export interface TextReading {
  reading: Reading;
  survey: Survey;
  gaps: Gaps;
  /** How many samples the gaps leave. */
  count: number;
}

function nonstandard({ reading, survey, count }: TextReading): Finding | undefined {
  const { header, body, bodyStart } = reading;
  const { textAt = Infinity, oddityAt = Infinity } = survey;
  // A comma or # within a message is part of it.
  if (oddityAt < textAt) {
    const what = fault('A comment or a comma stands among the samples', 'put only whitespace between them');
    return found('NONSTANDARD', bodyStart + oddityAt, what);
  }
  const isWhole = count === rowSamplesOf(reading) * header.height;
  if (!isWhole || survey.textAt !== undefined || survey.isBits || isBlank(body[body.length - 1])) return undefined;
  const what = fault('No whitespace follows the last sample', 'end the file with a line feed');
  return found('NONSTANDARD', bodyStart + body.length, what);
}

/** The reading, with any messages and too large a maxval listed before its other fixes. */
export function withTextFaults({ reading, survey }: TextReading): Reading {
  const { header, body, bodyStart } = reading;
  const faults: Fix[] = [];
  // A number next to words may be a sample or part of the message, and a wrong choice can hide another fault.
  const needsEvidence = survey.lines.length > 0;
  if (survey.textAt !== undefined) faults.push({ ...textInRaster(body, survey.textAt, bodyStart), needsEvidence });
  if (header.maxval > 65535) faults.push(scaledDown(reading));
  return { ...reading, fixes: [...faults, ...reading.fixes] };
}

/** Tells the listener of the numbers that are samples. */
function scanSamples({ reading, survey, gaps }: TextReading, listener: Listener): void {
  const { places, totals } = gaps;
  let samples = 0;
  let dropped = 0;
  let gap = 0;
  scanTokens(reading.body, survey, {
    number(value, start, end, isWhole) {
      while (gap < places.length && dropped === totals[gap]) gap++;
      if (gap < places.length && samples === places[gap]) dropped++;
      else {
        samples++;
        listener.number(value, start, end, isWhole);
      }
    },
  });
}

function rasterOf(text: TextReading, meaning: (value: number) => number, budget: MemoryBudget): Uint8Array {
  const { reading, survey } = text;
  return newRaster(reading.header, budget, (data) => {
    let index = 0;
    scanSamples(text, {
      number(value) {
        const sample = soundSample(meaning(value), reading.header.maxval);
        data[index++] = survey.isBits ? 1 - sample : sample;
      },
    });
  });
}

export function examineText(text: TextReading, budget: MemoryBudget): Outcome {
  const { reading, survey, count } = text;
  const header = withSoundMaxval(reading.header);
  const oddity = nonstandard(text);
  const findings = oddity ? [...reading.fixes, oddity] : reading.fixes;
  const values = new Values(reading);
  const areSound = survey.isAllDigits && survey.highest <= header.maxval;
  if (!areSound) scanSamples(text, values);
  const { neededMaxval } = values;
  if (neededMaxval) return examineText({ ...text, reading: withRaisedMaxval(reading, neededMaxval) }, budget);
  const raster = (): Uint8Array => rasterOf(text, values.meaning, budget);
  return {
    findings: [...findings, ...values.findings],
    header,
    raster,
    isText: true,
    isBlank: areSound ? count === 0 : values.isBlank,
  };
}
