// Shows a packed input, such as gzip or PNG, as the Netpbm bytes that it holds.

import { positionOf } from '../../cursor.js';
import { damages, Report } from '../../errors.js';
import { fault, RECOVER } from '../../faults.js';
import type { Raster } from '../../raster/raster.js';
import { answeredBy, InputBuffer, PAUSE, type Pause, type Request, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import type { Mode, Warning } from '../../types.js';

/** Some unpacked bytes. They may be overwritten once the next are asked for. */
export interface Piece {
  unpacked: Uint8Array;
}

/** Like a routine, it yields a request when it needs packed input. It also yields each piece that it has unpacked. */
export type Unpacker<Result = void> = Generator<Request | Pause | Piece, Result, Uint8Array | null>;

function isPiece(value: Request | Pause | Piece): value is Piece {
  return typeof value === 'object' && 'unpacked' in value;
}

/** An image has one warning for each code. So where a cut in the gzip data has cut the image short, one says both. */
function addWarning({ report }: Raster, warning: Warning): void {
  const earlier = report.warningOf(warning.code);
  if (!earlier) return void report.warnings.push(warning);
  Object.assign(earlier, fault(`${warning.problem}. ${earlier.problem}`, ...warning.remedies, ...earlier.remedies));
  if (damages.has(warning)) damages.set(earlier, [RECOVER]);
}

/** A packing can have several faults of one code, and none may hide another. But many must not fill the memory. */
const MOST_WARNINGS = 16;

/** An unpacker, and how far it has come in the packed and in the unpacked bytes. */
interface Pass {
  unpacker: Unpacker;
  packedPosition: number;
  position: number;
}

export class Unpacked {
  /** Routines on it must be run `through` this object. It can go back if the packed input can. */
  readonly input: InputBuffer;
  /** The raster of the latest header. */
  #raster: Raster | undefined;
  readonly #packed: InputBuffer;
  readonly #startUnpacker: (report: Report) => Unpacker;
  /** Faults of the packing, which may be met before there is an image to give them to. */
  protected readonly report: Report;
  #warningsTaken = 0;
  /**
   * An unpacker cannot go back, so another one follows it. They are all kept: else each image of a long file would be
   * reached from the file's start again.
   */
  readonly #passes: Pass[] = [];
  /** The position of the next byte that `input` will be sent. */
  #wanted = 0;

  /** Nothing of `packed` may have been consumed yet. */
  constructor(packed: InputBuffer, mode: Mode, startUnpacker: (report: Report) => Unpacker) {
    const seek = (position: number): void => {
      this.#wanted = position;
    };
    this.input = new InputBuffer(false, packed.canSeek ? { seek } : undefined);
    this.input.onRaster = this.onRaster.bind(this);
    this.#packed = packed;
    this.#startUnpacker = startUnpacker;
    this.report = new Report(mode, undefined, MOST_WARNINGS);
  }

  /** Turns a routine on `input` into one on the packed input. Warnings about the packing go to the latest image. */
  *through<Result>(routine: Routine<Result>): Routine<Result> {
    const result = yield* answeredBy(routine, () => this.#nextBytes());
    if (this.#raster) for (const warning of this.takeWarnings()) addWarning(this.#raster, warning);
    return result;
  }

  /** The warnings that no image has been given. */
  takeWarnings(): Warning[] {
    const warnings = this.report.warnings.slice(this.#warningsTaken);
    this.#warningsTaken += warnings.length;
    return warnings;
  }

  protected onRaster(raster: Raster): void {
    this.#raster = raster;
    // The packed input may itself be unpacked from another.
    this.#packed.onRaster?.(raster);
  }

  /** The pass that has the shortest way to the wanted byte. */
  #nearestPass(): Pass {
    let nearest: Pass | undefined;
    for (const pass of this.#passes) {
      if (pass.position <= this.#wanted && pass.position >= (nearest?.position ?? 0)) nearest = pass;
    }
    if (!nearest) {
      nearest = { unpacker: this.#startUnpacker(this.report), packedPosition: 0, position: 0 };
      this.#passes.push(nearest);
    }
    return nearest;
  }

  *#nextBytes(): Routine<Uint8Array | null> {
    const pass = this.#nearestPass();
    if (positionOf(this.#packed) !== pass.packedPosition) this.#packed.seek(pass.packedPosition);
    for (;;) {
      let next = pass.unpacker.next(null);
      while (!next.done && !isPiece(next.value)) next = pass.unpacker.next(yield next.value);
      pass.packedPosition = positionOf(this.#packed);
      if (next.done) return null;
      const { unpacked } = next.value as Piece;
      if (needsPause(unpacked.length)) yield PAUSE;
      const unwanted = this.#wanted - pass.position;
      pass.position += unpacked.length;
      if (unwanted < unpacked.length) {
        this.#wanted = pass.position;
        return unpacked.subarray(unwanted);
      }
    }
  }
}
