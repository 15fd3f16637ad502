// Turns the options into row sources and plans. Parts that the options do not ask for are left out:
//
//   cropped rows -> range, noData -> resize -> background -> padding -> color, maxval, normalize, planar
//                   '-- a plan --'             '- a plan -'             '------------- a plan ------------'
//
// Where no resize or padding stands between two plans, they are one. A resize also mirrors. Without one that is done
// first, since no later step minds where a pixel lies.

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
import { MirroredRows } from './mirror.js';
import { addMarking, addMissingPixels, missingValue } from './no-data.js';
import { addNormalize } from './normalize.js';
import type { TransformSettings } from './options.js';
import { PaddedRows } from './padding.js';
import { planesOf } from './planes.js';
import { addStretch, type Range } from './range.js';
import { hasNegativeWeights, mixesPixels } from './resize/filters.js';
import { ResizedRows, type ResizeRequest } from './resize/resized-rows.js';
import type { RowSource } from './types.js';

/** The last row source, and the plan that makes the output from its rows. */
export interface Chain {
  rows: RowSource;
  plan: Plan;
  /** The plan that is given the source's own samples. */
  firstPlan: Plan;
  /** Set if a resize may make the output's planes itself, in place of that plan. */
  planes: Plane[] | undefined;
  /** The row sources that have been put after the first. */
  appended: RowSource[];
  /** What the row sources will allocate. */
  workingBytes: number;
}

/** A chain while it is being built. */
class Links {
  rows: RowSource;
  readonly appended: RowSource[] = [];
  workingBytes = 0;
  /** The stages so far on `rows`, once there are any. */
  plan: Plan | undefined;
  /** The plan that the first of the appended row sources has taken over. */
  firstPlan: Plan | undefined;

  constructor(rows: RowSource) {
    this.rows = rows;
  }

  /** The plan to add stages to. If it has to be begun, it gives samples of this format, or else as they are. */
  openPlan(format?: SampleFormat): Plan {
    this.plan ??= startPlan(this.rows.shape, this.rows.layout, format);
    return this.plan;
  }

  /** Goes on from rows that have taken over the plan. */
  append(rows: RowSource & { workingBytes: number }): void {
    this.rows = rows;
    this.appended.push(rows);
    this.workingBytes += rows.workingBytes;
    this.firstPlan ??= this.plan;
    this.plan = undefined;
  }
}

/** A resize makes its rows first, at the source's width. Where that is far more work, one before it makes the columns. */
function addResize(links: Links, request: Omit<ResizeRequest, 'plan'>): void {
  const plan = links.openPlan();
  const { filter } = request.fitting;
  // Alpha that overshoots below zero would lose its colour between the two.
  const maySplit = !hasNegativeWeights(filter) || alphaChannel(plan) === undefined;
  const [across, down] = (maySplit && columnsFirst(request.fitting)) || [undefined, request.fitting];
  if (across) {
    const output = mixesPixels(filter) ? FLOATS : { size: plan.size, maxval: plan.maxval };
    links.append(new ResizedRows(links.rows, { ...request, fitting: across, plan, output, clamps: false }));
  }
  links.append(new ResizedRows(links.rows, { ...request, fitting: down, plan: links.openPlan() }));
}

/** The last stages: `color`, the rounding to `maxval`, `normalize` and `planar`. */
function finish(
  links: Links,
  { color, normalize, planar }: TransformSettings,
  { output, working }: Formats,
  offset: number,
): Plan {
  const roundsLast = !isSameFormat(working, output);
  // Floats are clamped before their channels are mixed, just as they are with `type`.
  if (roundsLast) addStretch(links.openPlan(working), [0, 1], working);
  let { plan } = links;
  if (plan) addColor(plan, color, offset);
  else {
    // Planes can be prepared for only where no further stage follows.
    plan = decodePlan(links.rows.shape, links.rows.layout, working, { color, planar: planar && !normalize }, offset);
  }
  if (roundsLast) addScaling(plan, output);
  if (normalize) addNormalize(plan, normalize);
  if (planar) addPlanes(plan);
  return plan;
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
  const links = new Links(source);

  if (settings.mirror && !fitting) links.append(new MirroredRows(source, links.openPlan()));

  if (noData !== undefined) addMarking(links.openPlan(), noData, range);
  else if (range) addStretch(links.openPlan(), range, fitting ? FLOATS : format);

  if (fitting) {
    // With no range, a flat area must stay exactly flat beside missing pixels too, which floats would show.
    const givesOwnFloats = !range && (hasFloats || formats.output.size === FLOAT);
    const needsExactAlpha = noData === undefined ? hasFloats : givesOwnFloats;
    const hasWildFloats = hasFloats && !range;
    const clamps = !hasFloats || format.size !== FLOAT;
    const endsInWords = formats.output.size === WORD;
    const samples = { endsInWords, isMarked: noData !== undefined, hasWildFloats, needsExactAlpha };
    addResize(links, { ...samples, fitting, output: format, clamps, maxBytes: settings.maxBytes });
  }

  if (fillsIn) {
    const plan = links.openPlan(FLOATS);
    if (noData !== undefined) addMissingPixels(plan, range ? (background ?? [0]) : [noData / shape.maxval]);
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
    links.append(new PaddedRows(links.rows, links.openPlan(), fitting.canvas, padding));
  }

  const endsInResize = links.rows instanceof ResizedRows && !links.plan && formats.output.size === FLOAT;
  const plan = finish(links, settings, formats, offset);
  const planes = endsInResize ? planesOf(links.rows, settings) : undefined;
  const { rows, firstPlan = plan, appended, workingBytes } = links;
  return { rows, plan, firstPlan, planes, appended, workingBytes };
}
