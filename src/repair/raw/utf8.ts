// UTF8_SAMPLES: bytes that went through a string.
import { found } from '../findings.js';
import { guessing, type Reading } from '../reading.js';

/** So many sequences, and no byte outside one, are no accident. */
const SURE_FROM = 8;

/** The reading with UTF-8 undone, if the body is that. `isSure` says that no other reading is worth a guess. */
export function undoUtf8(reading: Reading): { reading: Reading; isSure: boolean } | undefined {
  const { body } = reading;
  let [sequences, first, isLost, isWide] = [0, 0, false, false];
  for (let at = 0; at < body.length; at++) {
    const lead = body[at];
    if (lead < 0x80) continue;
    if (lead < 0xc2 || lead > 0xf4) return undefined;
    if (!sequences++) first = at;
    isLost ||= lead === 0xef && body[at + 1] === 0xbf && body[at + 2] === 0xbd;
    isWide ||= lead > 0xc3;
    for (let more = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3; more; more--)
      if ((body[++at] & 0xc0) !== 0x80) return undefined;
  }
  if (!sequences || (isWide && !isLost)) return undefined;

  const samples = new Uint8Array(body.length);
  let length = 0;
  for (let at = 0; at < body.length; at++)
    samples[length++] = body[at] < 0x80 ? body[at] : (body[at] << 6) | (body[++at] & 0x3f);
  const harm = isLost ? ', and those above 127 are lost as U+FFFD' : '';
  const message = `The samples were written as UTF-8 text${harm}; write them as bytes, not through a string`;
  const guess = found('UTF8_SAMPLES', reading.bodyStart + first, message, !isLost);
  return {
    reading: guessing(reading, guess, { body: samples.subarray(0, length) }),
    isSure: isLost || sequences >= SURE_FROM,
  };
}
