import { closeSync, createReadStream, fstatSync, openSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { blockingDriver } from '../node/descriptors.js';
import { readSettings } from '../options.js';
import { Session } from '../readers/session.js';
import { AsyncDriver } from '../streams/async-driver.js';
import type { Inbox, Steps } from '../streams/inbox.js';
import type { AsyncSource } from '../streams/types.js';
import type { DecodeOptions, Header, Image, Warning } from '../types.js';

/** Flags that every subcommand has. */
export interface CommonFlags {
  filesFrom?: string;
  maxBytes?: number;
  maxHeaderBytes?: number;
}

/** An image whose header has been read. Its rows may be taken in one of three ways, or left. */
export interface Visit {
  header: Header;
  /** From 0. */
  index: number;
  readImage(): Promise<Image>;
  /** Decodes the rows a few at a time, and drops them. */
  checkRows(): Promise<void>;
  skipRows(): Promise<void>;
}

export interface Visitor {
  image(visit: Visit): Promise<void>;
  /** Hears of an image's warnings once they are all known, even if it failed. */
  warn(warnings: Warning[]): void;
}

interface Opened {
  inbox: Inbox;
  run<Result>(steps: Steps<Result>): Result | Promise<Result>;
  close(): void;
}

const CHECK_SAMPLES = 0x40000;
/** Between images the event loop turns this often, so that an interrupt is heard. */
const TURN_EVERY_MS = 50;

function openStream(source: AsyncSource, close?: () => void): Opened {
  const driver = new AsyncDriver(source, false, undefined);
  return { inbox: driver.inbox, run: (steps) => driver.run(steps), close: close ?? (() => driver.release()) };
}

function openFile(path: string): Opened {
  const fd = openSync(path, 'r');
  if (!fstatSync(fd).isFile()) {
    const stream = createReadStream('', { fd });
    return openStream(stream, () => stream.destroy());
  }
  const driver = blockingDriver(fd);
  return { inbox: driver.inbox, run: (steps) => driver.run(steps), close: () => closeSync(fd) };
}

function* checkRows(session: Session, { width, height, channels }: Header): Steps<void> {
  const count = Math.ceil(CHECK_SAMPLES / (width * channels));
  for (let row = 0; row < height && !session.broken; row += count) yield* session.readRows(count, undefined);
}

/** Goes through the images of a file or stream as `decodeAll` would, holding one at a time. */
export async function visitImages(
  source: string | AsyncSource,
  options: DecodeOptions,
  visitor: Visitor,
): Promise<void> {
  const { inbox, run, close } = typeof source === 'string' ? openFile(source) : openStream(source);
  try {
    const session = new Session(inbox, readSettings(options));
    let turnedAt = performance.now();
    for (let index = 0, hasMore = true; hasMore; index++) {
      await run(session.readHeader());
      const { header } = session.frame as NonNullable<Session['frame']>;
      try {
        await visitor.image({
          header,
          index,
          readImage: async () => (await run(session.readImage())) as Image,
          checkRows: async () => run(checkRows(session, header)),
          skipRows: async () => run(session.skipRows()),
        });
        hasMore = await run(session.leaveImage());
      } finally {
        visitor.warn(session.warnings);
      }
      if (performance.now() - turnedAt > TURN_EVERY_MS) {
        await setImmediate();
        turnedAt = performance.now();
      }
    }
  } finally {
    close();
  }
}
