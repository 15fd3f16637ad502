// Repairs one image: says whether its samples are text or bytes, and has the picture choose among the readings.
import { isPlain, rasterBytes } from '../header/magic.js';
import { isNumerals, isTextByte } from './boundaries.js';
import type { MemoryBudget } from './budget.js';
import { choose } from './choose.js';
import { doubted, type Finding, guessed } from './findings.js';
import { withoutZeros } from './length.js';
import { otherForm } from './magic.js';
import { findCameraFrame } from './raw/camera-frame.js';
import { rawProposals, soundProposal } from './raw/proposals.js';
import { type Outcome, type Proposal, type Reading, rowSamplesOf } from './reading.js';
import { textProposals } from './text/proposals.js';

/** Enough bytes of digits and blanks that raw samples would hardly spell them. */
const SURELY_TEXT_FROM = 16;

function isExact({ fit }: Proposal): boolean {
  return fit === 'exact';
}

function underPlainHeader(reading: Reading, budget: MemoryBudget): Proposal[] {
  const { body, header } = reading;
  const asBytes = header.maxval > 0 && !isNumerals(body) ? otherForm(reading) : undefined;
  if (asBytes && !body.every(isTextByte)) {
    const proposals = rawProposals(asBytes, budget);
    // Text with a few stray bytes in it has no length that fits.
    if (proposals.some(isExact) || !isNumerals(body.subarray(0, 4 * SURELY_TEXT_FROM))) return proposals;
  }
  const { proposals, hasWords } = textProposals(reading, budget);
  if (!asBytes || !hasWords || proposals.some(isExact)) return proposals;
  const exact = rawProposals(asBytes, budget).filter(isExact);
  if (exact.length === 0) return proposals;
  // A short text that is taken for bytes must need no further excuse.
  return body.length >= 4 * SURELY_TEXT_FROM || exact[0].examine().findings.length === 1 ? exact : proposals;
}

function underRawHeader(reading: Reading, budget: MemoryBudget): Proposal[] {
  const { body } = reading;
  const sound = soundProposal(reading, budget);
  if (sound) return [sound];
  const asText = body.every(isTextByte) ? otherForm(reading) : undefined;
  if (!asText) return rawProposals(reading, budget);

  const text = textProposals(asText, budget);
  const isLong = body.length >= SURELY_TEXT_FROM;
  // Among raw bytes, a few may happen to spell as many numbers as a tiny image has.
  if (text.proposals.some(isExact) && (isLong || !text.hasWords)) return text.proposals;
  const raw = rawProposals(reading, budget);
  return isLong && isNumerals(body) && !raw.some(isExact) ? text.proposals : raw;
}

/** Zeros in place of all but part of one row are no repair. */
function lacksWholeRow(proposal: Proposal): boolean {
  const { reading, fit } = proposal;
  if (fit !== 'cut') return false;
  const { count } = proposal.picture();
  return count === 0 || (count < rowSamplesOf(reading) && reading.header.height > 1);
}

export function repairImage(reading: Reading, budget: MemoryBudget): Outcome {
  const proposals = isPlain(reading.header)
    ? underPlainHeader(withoutZeros(reading), budget)
    : underRawHeader(reading, budget);
  const { proposal, declined, doubt } = choose(proposals, reading.header);
  const outcome = proposal.examine();
  const cameraFrame = findCameraFrame(reading, declined !== undefined);
  // What seems wrong with the values of a wrong reading means nothing.
  if (cameraFrame || declined) return { ...outcome, findings: cameraFrame ? [cameraFrame] : (declined ?? []) };

  const suspects = proposal.reading.guesses.filter(({ guess }) => guess).map(({ kind }) => kind);
  const isEmpty = lacksWholeRow(proposal);
  // As in the decoder, too large a size is told before too short a file. A fix is held twice: alone, and in the result.
  if (isEmpty) budget.take(rasterBytes(outcome.header) * 2);
  const settle = (finding: Finding): Finding => {
    // Which bytes make a sample depends on the reading, and so does all that is said of the samples' values.
    const restsOnGuess = doubt && finding.fixed && !outcome.isText && !proposal.reading.guesses.includes(finding);
    if (!suspects.includes(finding.kind)) return restsOnGuess ? { ...finding, guess: true } : finding;
    // A reading's last guess is the one about its length, so that is where a doubt is told.
    const isLast = finding.kind === suspects.at(-1);
    if (isLast && isEmpty) return doubted(finding, 'Not one whole row is there');
    return isLast && doubt ? guessed(finding, doubt) : { ...finding, guess: doubt !== undefined };
  };
  return { ...outcome, findings: outcome.findings.map(settle) };
}
