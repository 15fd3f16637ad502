import { remaining } from '../cursor.js';
import type { Settings } from '../options.js';
import type { Frame } from '../raster/raster.js';
import type { Session } from '../readers/session.js';
import { describeFrame } from './bytes-source.js';
import { hold } from './hold.js';
import type { Source } from './types.js';

/** The rows of the image whose header a session has just read. */
export function sessionSource(session: Session, settings: Settings): Source {
  const { inbox } = session;
  return {
    ...describeFrame(session.frame as Frame, settings),
    input: remaining(inbox) ? inbox.bytes : undefined,
    read: (count, intake) => session.feedRows(count, intake),
    prepare: (bytes) => session.prepare(bytes),
    ...(inbox.length === undefined ? { hold } : { rewind: () => session.rewind() }),
  };
}
