// Chooses among an image's readings, by how their lengths fit and by the pictures that they give.

import { describeSize, isPlain } from '../header/magic.js';
import type { Header } from '../types.js';
import { doubted, type Finding, type Fix, KINDS, unfixed } from './findings.js';
import { brokenRowOf } from './picture/breaks.js';
import { doubtAbout, isClearlyWorse } from './picture/evidence.js';
import { CLEARLY_WORSE, hasBetterWidth, isGroupedAs, isHalftone, isWhole } from './picture/flaws.js';
import { type Measures, measure } from './picture/measures.js';
import { rowBytesOf } from './raw/storage.js';
import { hasFix, LENGTH_FITS, type Proposal, rowSamplesOf } from './reading.js';

export interface Choice {
  proposal: Proposal;
  /** Set if even the best proposal cannot be called right. These findings say why. */
  declined?: Finding[];
  /** Set if the picture should confirm the proposal, but does not. The text says why, and names other readings. */
  doubt?: string;
}

interface Measured {
  proposal: Proposal;
  measures: Measures;
}

/** Only so many readings are measured, which bounds the time. */
const MOST_MEASURED = 32;
/** A reading must be this much smoother to beat a likelier one. */
const MARGIN = 1.07;
/** A break above this row means that the reading starts in the wrong place, so the next one is tried. */
const FIRST_ROWS = 4;
/** A message names so many readings at most. */
const MOST_NAMED = 4;

function needEvidence(fixes: Fix[]): boolean {
  return fixes.some(({ needsEvidence }) => needsEvidence);
}

function costOf({ reading }: Proposal): number {
  const order: readonly string[] = KINDS;
  return reading.fixes.reduce((sum, { kind }) => sum + 100 + order.indexOf(kind), 0);
}

/** Sorts by how well the length fits, then by the number of fixes, and then by the order of `KINDS`. */
function byLikelihood(first: Proposal, second: Proposal): number {
  return LENGTH_FITS.indexOf(first.fit) - LENGTH_FITS.indexOf(second.fit) || costOf(first) - costOf(second);
}

/** True if the size and samples are just what the header says. We then do not judge what the picture shows. */
function isAsStated({ reading, fit }: Proposal, stated: Header): boolean {
  return fit === 'exact' && reading.header.channels === stated.channels && !hasFix(reading, 'WRONG_SAMPLE_SIZE');
}

/** The last fix of a reading is the one about its length, so the doubt is added to that one. */
function withDoubt(fixes: Finding[], doubt: string): Finding[] {
  return [...unfixed(fixes.slice(0, -1)), doubted(fixes[fixes.length - 1], doubt)];
}

function nameOf({ reading, fit }: Proposal): string {
  return describeSize(reading.header) + (fit === 'cut' ? ', cut' : '');
}

/** The names of the proposals whose length fits, but for `except`. */
function namesOf(proposals: Proposal[], except?: string): string {
  const names = new Set(proposals.filter(({ fit }) => fit !== 'surplus').map(nameOf));
  if (except) names.delete(except);
  return [...names].slice(0, MOST_NAMED).join('; ');
}

function noneIsRight(ranked: Proposal[]): Choice {
  const [proposal] = ranked;
  const names = namesOf(ranked);
  const tried = names && ` (tried: ${names})`;
  const doubt = `In no reading that fits are the rows like those above them${tried}, so the header's width may be wrong too`;
  return { proposal, declined: withDoubt(proposal.reading.fixes, doubt) };
}

function withoutPicture([proposal]: Proposal[]): Choice {
  if (!proposal.needsPicture) return { proposal };
  // The other faults may have caused the wrong length, so it gets no finding of its own.
  const { fixes } = proposal.reading;
  const doubt = `${fixes[fixes.length - 1].problem}, and the picture is too small, flat or noisy to tell why`;
  return { proposal, declined: withDoubt(fixes.slice(0, -1), doubt) };
}

function firstUnbroken(smoothest: Measured[]): Choice {
  let broken: Choice | undefined;
  for (const { proposal, measures } of smoothest) {
    const row = proposal.fit === 'other height' && isHalftone(measures) ? undefined : brokenRowOf(measures);
    if (row === undefined) return { proposal };
    const doubt = `The picture breaks at about row ${row}, so samples were lost or added there`;
    broken ??= { proposal, declined: withDoubt(proposal.reading.fixes, doubt) };
    if (row >= FIRST_ROWS) break;
  }
  return broken ?? { proposal: smoothest[0].proposal };
}

/** True if the rows are as the header says, and only their number differs. It is kept unless another is better. */
function isOwn({ reading, fit }: Proposal): boolean {
  return (fit === 'cut' || fit === 'other height') && !needEvidence(reading.fixes.slice(0, -1));
}

function byPicture(ranked: Proposal[], measured: Measured[]): Choice {
  const [likeliest] = ranked;
  if (!measured.some(({ measures }) => measures.hasStructure)) return withoutPicture(ranked);

  const whole = measured.filter(({ measures }) => isWhole(measures));
  const plausible = whole.filter(({ measures }) => !whole.some((rival) => isGroupedAs(measures, rival.measures)));
  if (plausible.length === 0) {
    if (measured[0].proposal !== likeliest || !measured[0].measures.hasStructure) return withoutPicture(ranked);
    const own = measured.filter(({ proposal, measures }) => isOwn(proposal) && !hasBetterWidth(measures));
    return own.length > 0 ? firstUnbroken(own) : noneIsRight(ranked);
  }
  // In a square picture, a row too many has the length of a column too many.
  const taller = measured.find(({ proposal }) => isOwn(proposal) && proposal.fit === 'other height');
  const isBeaten = ({ measures }: Measured): boolean =>
    plausible.some(
      (rival) => rival.proposal.fit !== 'other width' || rival.measures.down * CLEARLY_WORSE < measures.down,
    );
  if (taller && !isBeaten(taller)) return firstUnbroken([taller]);
  const least = Math.min(...plausible.map(({ measures }) => measures.roughness));
  return firstUnbroken(plausible.filter(({ measures }) => measures.roughness <= least * MARGIN));
}

/** True if two readings give different pictures. A shifted start counts only if it splits 16-bit samples. */
function hasOtherRows({ reading: first }: Proposal, { reading: second }: Proposal): boolean {
  const [one, other] = [first.header, second.header];
  if (!isPlain(one) && one.maxval > 255 && (first.bodyStart - second.bodyStart) % 2 !== 0) return true;
  return one.width !== other.width || one.channels !== other.channels || rowBytesOf(first) !== rowBytesOf(second);
}

function doubtOf(proposal: Proposal, ranked: Proposal[], measured: Measured[], stated: Header): string | undefined {
  const { reading } = proposal;
  const measures = measured.find((each) => each.proposal === proposal)?.measures;
  const isOpen = (rival: Measured): boolean =>
    hasOtherRows(rival.proposal, proposal) && !(measures && isClearlyWorse(rival.measures, measures));
  let reason = doubtAbout(measures, rowSamplesOf(reading) * stated.height) ?? proposal.doubt;
  // In flat patches, two equal bytes look just like one sample of 16 bits.
  const mayBeBytes = proposal.fit === 'by chance' && ranked.some(({ fit }) => fit === 'other sample size');
  // In a dark picture, the first samples may look like whitespace.
  const isCutFromEarlier = (other: Proposal): boolean => isOwn(other) && other.reading.bodyStart < reading.bodyStart;
  const mayBeCut = proposal.fit === 'other height' && ranked.some(isCutFromEarlier);
  if (mayBeBytes || mayBeCut || measured.some(isOpen)) reason ??= 'another reading looks as good';
  const growth = Math.max(reading.header.width / stated.width, reading.header.height / stated.height);
  if (growth >= 2) reason ??= 'that is at least twice what the header says';
  // A missing maxval and a lost sample give the same count, and nearly the same picture.
  if (proposal.fit === 'by chance' && hasFix(reading, 'WRONG_MAXVAL')) reason ??= 'a sample may have been lost instead';
  const others = namesOf(ranked, nameOf(proposal));
  return reason && `It is read as ${nameOf(proposal)}, but ${reason}${others && ` (these fit too: ${others})`}`;
}

/** There must be at least one proposal. */
export function choose(proposals: Proposal[], stated: Header): Choice {
  const ranked = proposals.toSorted(byLikelihood);
  const [likeliest] = ranked;
  const isSettled = isAsStated(likeliest, stated);
  if (isSettled && !needEvidence(likeliest.reading.fixes)) return { proposal: likeliest };

  const measured: Measured[] = [];
  for (const proposal of ranked.slice(0, MOST_MEASURED)) {
    const measures = measure(proposal.picture());
    if (measures) measured.push({ proposal, measures });
  }
  const choice = isSettled ? { proposal: likeliest } : byPicture(ranked, measured);
  if (choice.declined || !needEvidence(choice.proposal.reading.fixes)) return choice;
  return { ...choice, doubt: doubtOf(choice.proposal, ranked, measured, stated) };
}
