// Repairs one image: decides whether its samples are text or bytes, and then chooses among its readings.

import { isPlain, rasterBytes } from '../header/magic.js';
import { isNumerals, isTextByte } from './boundaries.js';
import type { MemoryBudget } from './budget.js';
import { choose } from './choose.js';
import { doubted, type Finding, type Fix, guessed } from './findings.js';
import { withoutZeros } from './length.js';
import { otherForm } from './magic.js';
import { findCameraFrame } from './raw/camera-frame.js';
import { rawProposals, soundProposal } from './raw/proposals.js';
import { type Outcome, type Proposal, type Reading, rowSamplesOf } from './reading.js';
import { textProposals } from './text/proposals.js';

/** Raw samples are very unlikely to look like digits and blanks for so many bytes. */
const SURELY_TEXT_FROM = 16;

function isExact({ fit }: Proposal): boolean {
  return fit === 'exact';
}

function underPlainHeader(reading: Reading, budget: MemoryBudget): Proposal[] {
  const { body, header } = reading;
  const asBytes = header.maxval > 0 && !isNumerals(body) ? otherForm(reading) : undefined;
  if (asBytes && !body.every(isTextByte)) {
    const proposals = rawProposals(asBytes, budget);
    // If no raw reading fits exactly, this may be text with a few stray bytes in it.
    if (proposals.some(isExact) || !isNumerals(body.subarray(0, 4 * SURELY_TEXT_FROM))) return proposals;
  }
  const { proposals, hasWords } = textProposals(reading, budget);
  if (!asBytes || !hasWords || proposals.some(isExact)) return proposals;
  const exact = rawProposals(asBytes, budget).filter(isExact);
  if (exact.length === 0) return proposals;
  // A short text is read as bytes only if that leaves nothing else wrong.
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

/** True if not even one row is there. An image that is filled with zeros for all the rest is no repair. */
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
  // If the reading is wrong, so is anything that was found about its values.
  if (cameraFrame || declined) return { ...outcome, findings: cameraFrame ? [cameraFrame] : (declined ?? []) };

  const suspects = proposal.reading.fixes.filter(({ needsEvidence }) => needsEvidence).map(({ kind }) => kind);
  const isEmpty = lacksWholeRow(proposal);
  // Like the decoder, report too large a size before too short a file. A fixed image is in memory twice.
  if (isEmpty) budget.take(rasterBytes(outcome.header) * 2);
  const settle = (fix: Fix): Finding => {
    const { needsEvidence: _, ...finding } = fix;
    // Which bytes make a sample depends on the reading, and so does all that is said of the samples' values.
    const restsOnGuess = doubt && finding.fixed && !outcome.isText && !proposal.reading.fixes.includes(fix);
    if (!suspects.includes(finding.kind)) return restsOnGuess ? { ...finding, guess: true } : finding;
    // The last fix of a reading is the one about its length, so the doubt is added to that one.
    const isLast = finding.kind === suspects.at(-1);
    if (isLast && isEmpty) return doubted(finding, 'Not one whole row is there');
    return isLast && doubt ? guessed(finding, doubt) : { ...finding, guess: doubt !== undefined };
  };
  return { ...outcome, findings: outcome.findings.map(settle) };
}
