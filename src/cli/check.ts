import { PnmError } from '../errors.js';
import type { Steps } from '../streams/input-buffer.js';
import type { Code } from '../types.js';
import { eachFile } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import type { Visit } from './reading/images.js';
import type { Reporter } from './reporter.js';
import { countOf, RECOVER_REMEDY } from './text.js';

/** Recover mode finds every fault of a file instead of the first. Of its warnings, these are errors by default. */
const DAMAGE: readonly unknown[] = ['TRUNCATED', 'BAD_SAMPLE'];
const SAMPLES_AT_ONCE = 0x40000;

function* checkRows({ reader, header: { width, channels } }: Visit): Steps<void> {
  const count = Math.ceil(SAMPLES_AT_ONCE / (width * channels));
  while (reader.rowsLeft > 0 && !reader.broken) yield* reader.readRows(count, undefined);
}

export async function check(
  paths: string[],
  flags: ReadingFlags & { strict?: boolean },
  reporter: Reporter,
): Promise<void> {
  let badFiles = 0;
  await eachFile(paths, { ...flags, recover: true }, reporter, (path) => {
    let isBad = false;
    const refuse = (error: unknown): void => {
      if (!isBad) badFiles++;
      isBad = true;
      reporter.print(reporter.blame(path, error));
    };
    return {
      findsCause: true,
      image: (visit) => visit.run(checkRows(visit)),
      refuse,
      remark(remark) {
        const { code, message, offset = 0 } = remark;
        const isDamage = DAMAGE.includes(code);
        if (!isDamage && !(flags.strict && code)) return reporter.remark(path, remark);
        refuse(
          new PnmError(
            code as Code,
            isDamage ? message.replace(/(?=\. Cause, )|$/, `; ${RECOVER_REMEDY}`) : message,
            offset,
          ),
        );
      },
    };
  });
  reporter.print(`${countOf(reporter.files, 'file')} checked, ${badFiles} bad`);
}
