// A file or a stream whose images are all gone through, as the command does it.

import type { PathLike } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { joined } from '../arrays.js';
import { positionOf, rawBytesOf } from '../cursor.js';
import { type Fetched, type OpenFile, openFile, openSource } from '../node/open-file.js';
import type { Gunzipped } from '../node/unpacking/gunzipped.js';
import { startsAsGzip, startsAsPng } from '../node/unpacking/signatures.js';
import { Unpacked } from '../node/unpacking/unpacked.js';
import type { Settings } from '../options.js';
import { answeredBy, discard, type InputBuffer, type Request, type Routine } from '../streams/input-buffer.js';
import type { AsyncSource } from '../streams/types.js';
import type { Drive } from '../transform/row-chunks.js';
import type { Warning } from '../types.js';

/** Standard input, whose reads block until it is told that they may not. */
export type Stream = AsyncSource & { mayBlock?: boolean };

/** A file, which a run may have fetched already, or a stream. */
export type FileOrStream = { path: PathLike; fetched?: Fetched } | { source: Stream };

/** The most of a stream that is kept in case it turns out to be bad. */
const RECORDED_BYTES = 0x800000;
/** The rest of a stream is waited for no longer than this. */
const PATIENCE_MS = 150;

/** Keeps a copy of the start of a stream, and forgets it once that passes `RECORDED_BYTES`. */
class Recording {
  #chunks: Uint8Array[] | undefined = [];
  #length = 0;

  add(chunk: Uint8Array): void {
    this.#length += chunk.length;
    if (this.#length > RECORDED_BYTES) this.#chunks = undefined;
    this.#chunks?.push(chunk.slice());
  }

  *answer(request: Request): Routine<Uint8Array | null> {
    const chunk = yield request;
    if (chunk) this.add(chunk);
    return chunk;
  }

  bytes(): Uint8Array | undefined {
    return this.#chunks && joined(this.#chunks);
  }
}

/** Gives a failure as a value, because a driver that sees one closes its source. */
function* settled<Result>(routine: Routine<Result>): Routine<{ result: Result } | { error: unknown }> {
  try {
    return { result: yield* routine };
  } catch (error) {
    return { error };
  }
}

/** The length of an input that can seek, or some number over `maxBytes`. */
function* measure(input: InputBuffer, maxBytes: number): Routine<number> {
  yield* discard(input, maxBytes + 1);
  const length = positionOf(input);
  input.seek(0);
  return length;
}

/** The Netpbm bytes of a file or a stream, unpacked if need be. What unpacks them is loaded only then. */
export class Contents {
  /** What the next routine reads from. */
  bytes: InputBuffer;
  /** What the bytes are packed in, from the inside out. */
  readonly #layers: Unpacked[] = [];
  #gzip: Gunzipped | undefined;
  #recording: Recording | undefined;

  private constructor(
    private readonly origin: FileOrStream,
    private readonly file: OpenFile,
    private readonly settings: Settings,
  ) {
    this.bytes = file.driver.input;
  }

  static async open(origin: FileOrStream, settings: Settings): Promise<Contents> {
    const file =
      'source' in origin
        ? openSource(origin.source, undefined)
        : await openFile(origin.path, undefined, origin.fetched, 'always');
    const input = new Contents(origin, file, settings);
    try {
      if (await input.run(startsAsGzip(input.bytes))) {
        const { Gunzipped } = await import('../node/unpacking/gunzipped.js');
        input.#gzip = new Gunzipped(input.bytes, settings);
        input.#unpack(input.#gzip);
      }
    } catch (error) {
      await input.close();
      throw error;
    }
    if (!file.isOrdinary && input.bytes.length === undefined) {
      input.#recording = new Recording();
      input.#recording.add(rawBytesOf(input.bytes));
    }
    return input;
  }

  /** A stream may never end, so what there is to say about it should not wait for that. */
  get isStream(): boolean {
    return !this.file.isOrdinary;
  }

  /** Before anything is consumed: true if it holds PNG, which is then read as Netpbm. */
  async unpackPng(): Promise<boolean> {
    const packed = this.bytes;
    const { mode, maxBytes } = this.settings;
    if (!(await this.run(startsAsPng(packed)))) return false;
    const { readPngs } = await import('./read-png/read-png.js');
    this.#recording = undefined;
    this.#unpack(new Unpacked(packed, mode, (report) => readPngs(packed, report, maxBytes)));
    return true;
  }

  /** A routine that fails leaves it open, so that the rest can still be read to find the cause. */
  readonly run: Drive = async (routine) => {
    const recording = this.#recording;
    const recorded = recording ? answeredBy(routine, (request) => recording.answer(request)) : routine;
    const packed = this.#layers.reduce((inner, layer) => layer.through(inner), recorded);
    const outcome = await this.file.driver.run(settled(packed));
    if ('error' in outcome) throw outcome.error;
    return outcome.result;
  };

  /** For a caller that stops before the end: makes sure that gzip has not spoiled what has been read. */
  async verify(): Promise<void> {
    if (this.#gzip && this.#gzip === this.#layers[0]) await this.run(this.#gzip.verify(positionOf(this.bytes)));
  }

  /** The warnings about the packing that no image has been given. */
  takeWarnings(): Warning[] {
    return this.#layers.flatMap((layer) => layer.takeWarnings());
  }

  /** Before anything is consumed: all of its bytes, or undefined if they are more than `maxBytes`. They stay unconsumed. */
  async whole(): Promise<Uint8Array | undefined> {
    const { bytes, run } = this;
    const { maxBytes } = this.settings;
    this.#gzip?.allow(maxBytes);
    const length = bytes.length ?? (bytes.canSeek ? await run(measure(bytes, maxBytes)) : undefined);
    if (length !== undefined && length > maxBytes) return undefined;
    await run(bytes.peek((length ?? maxBytes) + 1));
    return bytes.ended && bytes.bytes.length <= maxBytes ? rawBytesOf(bytes) : undefined;
  }

  /** The same after it has been read. A stream must be short, and end promptly. */
  async wholeAgain(): Promise<Uint8Array | undefined> {
    if ('path' in this.origin && !this.isStream) {
      const again = await Contents.open({ path: this.origin.path }, this.settings);
      return again.whole().finally(() => again.close());
    }
    if ('source' in this.origin) this.origin.source.mayBlock = false;
    const timer = new AbortController();
    const drained = this.run(discard(this.bytes, RECORDED_BYTES)).catch(() => {});
    await Promise.race([drained, setTimeout(PATIENCE_MS, undefined, timer).catch(() => {})]);
    timer.abort();
    const recorded = this.bytes.ended ? this.#recording?.bytes() : undefined;
    return recorded && recorded.length <= this.settings.maxBytes ? recorded : undefined;
  }

  async close(): Promise<void> {
    this.file.driver.release();
    await this.file.close();
  }

  #unpack(layer: Unpacked): void {
    this.#layers.unshift(layer);
    this.bytes = layer.input;
  }
}
