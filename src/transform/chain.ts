// Turns the options into row sources and plans. Parts that the options do not ask for are left out:
//
//   cropped rows -> range, noData -> resize -> background -> padding -> color, maxval, normalize, planar
//                   '-- a plan --'             '- a plan -'             '------------- a plan ------------'
//
// Where no resize or padding stands between two plans, they are one. A resize also mirrors. Without one that is done last.

import { alphaChannel, scaledTupleType, withGrays } from '../header/tuple-type.js';
import { addColor } from '../strips/color-stages.js';
import { decodePlan } from '../strips/decode-plan.js';
import {
  addPlanes,
  addScaling,
  FLOATS,
  isSameFormat,
  type Plan,
  type SampleFormat,
  startPlan,
  storedFormat,
} from '../strips/plan.js';
import type { Plane } from '../strips/types.js';
import { FLOAT, WORD } from '../wasm/constants.js';
import { addBackground, backgroundColor } from './background.js';
import { chooseFormats, type Formats } from './formats.js';
import { columnsFirst, type Fitting } from './geometry.js';
import { addMirror } from './mirror.js';
import { addMarking, missingValue } from './no-data.js';
import { addNormalize } from './normalize.js';
import type { TransformSettings } from './options.js';
import { PaddedRows } from './padding.js';
import { planesOf } from './planes.js';
import { addStretch, type Range } from './range.js';
import { hasNegativeWeights, mixesPixels } from './resize/filters.js';
import { ResizedRows, type ResizeRequest } from './resize/resized-rows.js';
import type { RowSource } from './types.js';

/** Row sources, each of which reads from the one before, and the plan that goes on from the last. */
export class Chain {
  /** The row sources that have been put after the first. */
  readonly appended: (RowSource & { workingBytes: number })[] = [];
  /** The stages so far on `rows`, once there are any. */
  plan: Plan | undefined;
  /** The plan that the first of the appended row sources has taken over. */
  firstPlan: Plan | undefined;
  /** Set if a resize may make the output's planes itself, in place of the last plan. */
  planes: Plane[] | undefined;

  constructor(public rows: RowSource) {}

  /** The plan to add stages to. If it has to be begun, it gives samples of this format, or else as they are. */
  openPlan(format?: SampleFormat): Plan {
    this.plan ??= startPlan(this.rows.shape, this.rows.layout, format);
    return this.plan;
  }

  /** Goes on from rows that have taken over the plan. */
  append(rows: ResizedRows | PaddedRows): void {
    this.rows = rows;
    this.appended.push(rows);
    this.firstPlan ??= this.plan;
    this.plan = undefined;
  }
}

/** A resize makes its rows first, at the source's width. Where that is far more work, one before it makes the columns. */
function addResize(chain: Chain, request: Omit<ResizeRequest, 'plan'>): void {
  const plan = chain.openPlan();
  const { filter } = request.fitting;
  // Alpha that overshoots below zero would lose its colour between the two.
  const maySplit = !hasNegativeWeights(filter) || alphaChannel(plan) === undefined;
  const [across, down] = (maySplit && columnsFirst(request.fitting)) || [undefined, request.fitting];
  if (across) {
    const output = mixesPixels(filter) ? FLOATS : { size: plan.size, maxval: plan.maxval };
    chain.append(new ResizedRows(chain.rows, { ...request, fitting: across, plan, output, clamps: false }));
  }
  chain.append(new ResizedRows(chain.rows, { ...request, fitting: down, plan: chain.openPlan() }));
}

/** The last stages: `color`, the rounding to `maxval`, `normalize` and `planar`. */
function finish(chain: Chain, settings: TransformSettings, { output, working }: Formats, offset: number): void {
  const { color, normalize, planar } = settings;
  const { shape, layout } = chain.rows;
  const roundsLast = !isSameFormat(working, output);
  // Floats are clamped before their channels are mixed, just as they are with `type`.
  if (roundsLast) addStretch(chain.openPlan(working), [0, 1], working);
  if (chain.plan) addColor(chain.plan, color, offset);
  // Planes can be prepared for only where no later stage tells them apart.
  chain.plan ??= decodePlan(shape, layout, working, { color, planar: planar && !normalize }, offset);
  if (roundsLast) addScaling(chain.plan, output);
  if (normalize) addNormalize(chain.plan, normalize);
  if (settings.mirror && !settings.resize) addMirror(chain.plan);
  if (planar) addPlanes(chain.plan);
}

/** `offset` is where an error says that the samples are. */
export function buildChain(
  source: RowSource,
  settings: TransformSettings,
  range: Range | undefined,
  fitting: Fitting | undefined,
  offset: number,
): Chain {
  const { shape, layout } = source;
  const averages = fitting !== undefined && mixesPixels(fitting.filter);
  const formats = chooseFormats(source, settings, averages);
  const hasFloats = storedFormat(shape, layout).size === FLOAT;
  const noData = missingValue(source, settings, averages);
  const background = backgroundColor(shape, settings);
  // Both a missing pixel and a transparent one are filled in while samples are floats.
  const fillsIn = noData !== undefined || (background !== undefined && alphaChannel(shape) !== undefined);
  const format = fillsIn ? FLOATS : formats.working;
  const chain = new Chain(source);

  if (noData !== undefined) addMarking(chain.openPlan(), noData, range);
  else if (range) addStretch(chain.openPlan(), range, fitting ? FLOATS : format);

  if (fitting) {
    // With no range, a flat area must stay exactly flat beside missing pixels too, which floats would show.
    const givesOwnFloats = !range && (hasFloats || formats.output.size === FLOAT);
    const needsExactAlpha = noData === undefined ? hasFloats : givesOwnFloats;
    const hasWildFloats = hasFloats && !range;
    const clamps = !hasFloats || format.size !== FLOAT;
    const endsInWords = formats.output.size === WORD;
    const samples = { endsInWords, isMarked: noData !== undefined, hasWildFloats, needsExactAlpha };
    addResize(chain, { ...samples, fitting, output: format, clamps, maxBytes: settings.maxBytes });
  }

  if (fillsIn) {
    const plan = chain.openPlan(FLOATS);
    if (noData !== undefined) addBackground(plan, range ? (background ?? [0]) : [noData / shape.maxval], true);
    else if (background) addBackground(plan, background);
    if (!isSameFormat(plan, formats.working)) addScaling(plan, formats.working);
    // Unless gray has become RGB on a coloured background, the image is what it was, without alpha.
    if (plan.channels <= shape.channels) {
      const tupleType = shape.tupleType.replace('_ALPHA', '');
      plan.tupleType = averages ? withGrays(tupleType) : scaledTupleType(tupleType, plan.maxval, plan.size);
    }
  }

  if (fitting?.canvas) {
    const marksPadding = settings.noData !== undefined && !range;
    const padding = background ?? (marksPadding ? [(settings.noData as number) / shape.maxval] : undefined);
    chain.append(new PaddedRows(chain.rows, chain.openPlan(), fitting.canvas, padding));
  }

  const endsInResize = chain.rows instanceof ResizedRows && !chain.plan && formats.output.size === FLOAT;
  finish(chain, settings, formats, offset);
  if (endsInResize) chain.planes = planesOf(chain.rows, settings);
  return chain;
}
