// The readings of a plain raster, each with the way in which its count of samples fits.

import { isBitmap } from '../../header/magic.js';
import { countOf } from '../../text.js';
import type { MemoryBudget } from '../budget.js';
import { unfixed } from '../findings.js';
import { cutShort, fitOfWidth, withHeight, withLeftOver, withWidth } from '../length.js';
import { maxvalLine, otherChannels } from '../magic.js';
import type { Picture } from '../picture/picture.js';
import { type LengthFit, type Proposal, type Reading, rowSamplesOf } from '../reading.js';
import { withoutBufferedMessages } from './buffered.js';
import { numberOfSample, possibleGaps, shareInsideRows } from './messages.js';
import { gluedMaxval, signsOfNoMaxval, withoutMaxval } from './missing-maxval.js';
import { examineText, type TextReading, withTextFaults } from './samples.js';
import { type Survey, surveysOf } from './survey.js';
import { scanTokens } from './tokens.js';

const MOST_NUMBERS_A_MESSAGE = 6;

/** Makes proposals. It parses the text once for all of their pictures. */
class Proposer {
  readonly #numbers = new Map<Survey, Float32Array>();

  constructor(readonly budget: MemoryBudget) {}

  propose(text: TextReading, fit: LengthFit): Proposal {
    // Without a count to check against, only the picture can tell which numbers of a message are samples.
    const needsPicture = fit === 'cut' && (text.survey.lines.length > 0 || text.reading.fixes.length > 1);
    return {
      reading: withTextFaults(text),
      fit,
      needsPicture,
      picture: () => this.#pictureOf(text),
      examine: () => examineText({ ...text, reading: withTextFaults(text) }, this.budget),
    };
  }

  #pictureOf({ reading, survey, gaps, count }: TextReading): Picture {
    const { channels, maxval } = reading.header;
    const numbers = this.#numbers.get(survey) ?? this.#parse(reading, survey);
    const at = (index: number): number => numbers[numberOfSample(gaps, index)];
    return { count, rowSamples: rowSamplesOf(reading), channels, isBitmap: maxval === 1, at };
  }

  #parse({ header, body }: Reading, survey: Survey): Float32Array {
    this.budget.take(survey.numbers * Float32Array.BYTES_PER_ELEMENT);
    const numbers = new Float32Array(survey.numbers);
    // Signed bytes get their true value, and wild numbers are clamped so that they do not outweigh the rest.
    const mayBeSigned = header.maxval === 255 && survey.highest < 128;
    let index = 0;
    scanTokens(body, survey, {
      number(value) {
        const unsigned = mayBeSigned && value < 0 ? value + 256 : value;
        numbers[index++] = unsigned > 0 ? Math.min(unsigned, header.maxval) : 0;
      },
    });
    this.#numbers.set(survey, numbers);
    return numbers;
  }
}

/** One reading for each way to drop the messages' numbers. Those that put the messages between rows come first. */
function textReadingsOf(reading: Reading, surveys: Survey[]): TextReading[] {
  const readings = surveys.flatMap((survey) =>
    possibleGaps(survey.lines, reading.header.channels).map((gaps) => {
      const isBetweenRows = gaps.places.length > 1 && shareInsideRows(gaps, rowSamplesOf(reading)) < 0.1;
      return { reading, survey, gaps, count: survey.numbers - gaps.dropped, isBetweenRows };
    }),
  );
  return [...readings.filter((each) => each.isBetweenRows), ...readings.filter((each) => !each.isBetweenRows)];
}

function wantedBy(reading: Reading): number {
  return rowSamplesOf(reading) * reading.header.height;
}

function isExact({ reading, count }: TextReading): boolean {
  return count === wantedBy(reading);
}

/** With no count to check, only a few numbers a message may be dropped. Dropping lines of samples would fit too. */
function dropsOnlyMessages({ survey, gaps }: TextReading): boolean {
  return gaps.dropped <= gaps.places.length * MOST_NUMBERS_A_MESSAGE || survey.lines.length === 0;
}

function inexactProposals(text: TextReading, proposer: Proposer): Proposal[] {
  const { reading, count } = text;
  const { header, body, bodyStart } = reading;
  const surplus = count - wantedBy(reading);
  const proposals: Proposal[] = [];
  const add = (changed: Reading, fit: LengthFit): number =>
    proposals.push(proposer.propose({ ...text, reading: changed }, fit));

  const taller = withHeight(reading, count / rowSamplesOf(reading));
  if (taller) add(taller, 'other height');
  else if (surplus < 0) add(cutShort(reading, countOf(-surplus, 'sample')), 'cut');
  else add(withLeftOver(reading, bodyStart + body.length, countOf(surplus, 'sample'), false), 'surplus');
  const wider = withWidth(reading, count / header.height / header.channels);
  // A number in each row's message looks just like one more column, so the width cannot be trusted.
  const isOpen = text.survey.lines.length > 0;
  if (wider) add(isOpen ? { ...wider, fixes: unfixed(wider.fixes) } : wider, fitOfWidth(wider, reading));
  return proposals;
}

/** `hasWords` says that something other than numbers stands in the raster. */
export function textProposals(stated: Reading, budget: MemoryBudget): { proposals: Proposal[]; hasWords: boolean } {
  const { magic, maxval } = stated.header;
  const proposer = new Proposer(budget);
  const exactly = (readings: TextReading[], fit: LengthFit = 'exact'): Proposal[] =>
    readings.filter(isExact).map((text) => proposer.propose(text, fit));
  let reading = stated;
  let surveys = surveysOf(reading, budget);
  let own = textReadingsOf(reading, surveys);
  const hasWords = surveys[0].textAt !== undefined;
  let likeliestCleaned: Reading | undefined;
  for (const cleaned of hasWords && maxval > 0 ? withoutBufferedMessages(stated, budget) : []) {
    const proposals = exactly(textReadingsOf(cleaned, surveysOf(cleaned, budget)));
    if (proposals.length > 0) return { proposals, hasWords };
    likeliestCleaned ??= cleaned;
  }
  if (maxval > 0 && own.some(isExact)) return { proposals: exactly(own), hasWords };
  if (likeliestCleaned) return { proposals: textProposals(likeliestCleaned, budget).proposals, hasWords };

  const proposals: Proposal[] = [];
  if (!isBitmap(magic) && (maxval <= 65535 || gluedMaxval(stated, surveys[0]))) {
    const signs = signsOfNoMaxval(stated, surveys[0]);
    const longer = withoutMaxval(stated, surveys[0]);
    if (signs === 'sure') {
      reading = longer;
      surveys = surveysOf(reading, budget);
      own = textReadingsOf(reading, surveys);
      proposals.push(...exactly(own));
    } else if (own.some(({ count }) => count === wantedBy(stated) - 1)) {
      const readings = textReadingsOf(longer, surveysOf(longer, budget));
      proposals.push(...exactly(readings, signs === 'some' ? 'exact' : 'by chance'));
    }
  }
  for (const other of otherChannels(reading)) proposals.push(...exactly(textReadingsOf(other, surveys)));
  for (const other of maxvalLine(reading)) proposals.push(...exactly(textReadingsOf(other, surveysOf(other, budget))));
  for (const text of own) {
    if (!isExact(text) && dropsOnlyMessages(text)) proposals.push(...inexactProposals(text, proposer));
  }
  return { proposals, hasWords };
}
