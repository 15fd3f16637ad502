// Readings propose, and the picture decides.

import { describeSize } from '../header/magic.js';
import type { Header } from '../types.js';
import { doubted, type Finding, KINDS, unfixed } from './findings.js';
import { brokenRowOf } from './picture/breaks.js';
import { hasWrongRows, isGarbled, isGroupedAs } from './picture/flaws.js';
import { type Look, lookAt } from './picture/look.js';
import { FITS, hasGuess, type Proposal } from './reading.js';

export interface Choice {
  proposal: Proposal;
  /** Set where even this proposal cannot be called right. They say why. */
  declined?: Finding[];
}

interface Seen {
  proposal: Proposal;
  look: Look;
}

/** Looking at a picture takes a bounded time, and so many are looked at. */
const MOST_LOOKS = 32;
/** A reading must be this much smoother to beat a likelier one. */
const MARGIN = 1.07;
/** A break above this row is the fault of the reading's start, and another reading may start better. */
const FIRST_ROWS = 4;

function costOf({ reading }: Proposal): number {
  const order: readonly string[] = KINDS;
  return reading.guesses.reduce((sum, { kind }) => sum + 100 + order.indexOf(kind), 0);
}

/** The likelier fit first, then the fewer guesses, and then the earlier kinds. */
function byLikelihood(first: Proposal, second: Proposal): number {
  return FITS.indexOf(first.fit) - FITS.indexOf(second.fit) || costOf(first) - costOf(second);
}

/** It has the very size and samples that the header states, so its picture is the writer's own affair. */
function isAsStated({ reading, fit }: Proposal, stated: Header): boolean {
  return fit === 'exact' && reading.header.channels === stated.channels && !hasGuess(reading, 'WRONG_SAMPLE_SIZE');
}

/** A reading's last guess is the one about its length, so that is where a doubt is told. */
function withDoubt(guesses: Finding[], doubt: string): Finding[] {
  return [...unfixed(guesses.slice(0, -1)), doubted(guesses[guesses.length - 1], doubt)];
}

function noneIsRight(ranked: Proposal[]): Choice {
  const [proposal] = ranked;
  const fitting = ranked.filter(({ fit }) => fit !== 'surplus');
  const names = new Set(
    fitting.map(({ reading, fit }) => describeSize(reading.header) + (fit === 'cut' ? ', cut' : '')),
  );
  const tried = names.size > 0 ? ` (tried: ${[...names].slice(0, 4).join('; ')})` : '';
  const doubt = `In no reading that fits are the rows like those above them${tried}, so the header's width may be wrong too`;
  return { proposal, declined: withDoubt(proposal.reading.guesses, doubt) };
}

function withoutPicture([proposal]: Proposal[]): Choice {
  if (!proposal.needsPicture) return { proposal };
  // The odd length may be the work of the other faults, so it is no finding of its own.
  const { guesses } = proposal.reading;
  const doubt = `${guesses[guesses.length - 1].problem}, and the picture is too small, flat or noisy to tell why`;
  return { proposal, declined: withDoubt(guesses.slice(0, -1), doubt) };
}

function firstUnbroken(smoothest: Seen[]): Choice {
  let broken: Choice | undefined;
  for (const { proposal, look } of smoothest) {
    const row = brokenRowOf(look);
    if (row === undefined) return { proposal };
    const doubt = `The picture breaks at about row ${row}, so samples were lost or added there`;
    broken ??= { proposal, declined: withDoubt(proposal.reading.guesses, doubt) };
    if (row >= FIRST_ROWS) break;
  }
  return broken ?? { proposal: smoothest[0].proposal };
}

/** There must be at least one proposal. */
export function choose(proposals: Proposal[], stated: Header): Choice {
  const ranked = proposals.toSorted(byLikelihood);
  const [likeliest] = ranked;
  if (isAsStated(likeliest, stated)) return { proposal: likeliest };

  const seen: Seen[] = [];
  for (const proposal of ranked.slice(0, MOST_LOOKS)) {
    const look = lookAt(proposal.picture());
    if (look) seen.push({ proposal, look });
  }
  if (!seen.some(({ look }) => look.hasStructure)) return withoutPicture(ranked);

  const whole = seen.filter(({ look }) => !isGarbled(look) && !hasWrongRows(look));
  const plausible = whole.filter(({ look }) => !whole.some((rival) => isGroupedAs(look, rival.look)));
  if (plausible.length === 0) {
    const speaksAgainstLikeliest = seen[0].proposal === likeliest && seen[0].look.hasStructure;
    return speaksAgainstLikeliest ? noneIsRight(ranked) : withoutPicture(ranked);
  }
  const least = Math.min(...plausible.map(({ look }) => look.roughness));
  return firstUnbroken(plausible.filter(({ look }) => look.roughness <= least * MARGIN));
}
