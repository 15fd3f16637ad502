import { PnmError } from '../errors.js';
import type { Code } from '../types.js';
import { eachFile } from './each-file.js';
import type { CommonFlags } from './images.js';
import type { Reporter } from './reporter.js';
import { countOf, RECOVER_REMEDY } from './text.js';

/** Recover mode finds every fault of a file instead of the first. Of its warnings, these are errors by default. */
const DAMAGE: readonly Code[] = ['TRUNCATED', 'BAD_SAMPLE'];

export async function check(
  paths: string[],
  flags: CommonFlags & { strict?: boolean },
  reporter: Reporter,
): Promise<void> {
  let badFiles = 0;
  await eachFile(paths, { ...flags, mode: 'recover' }, reporter, (path) => {
    let isBad = false;
    const refuse = (error: unknown): void => {
      if (!isBad) badFiles++;
      isBad = true;
      reporter.print(reporter.blame(path, error));
    };
    return {
      image: ({ checkRows }) => checkRows(),
      refuse,
      warn(warnings) {
        for (const warning of warnings) {
          const { code, message, offset } = warning;
          if (DAMAGE.includes(code)) {
            refuse(new PnmError(code, `${message}; ${RECOVER_REMEDY}`, offset));
          } else if (flags.strict) refuse(new PnmError(code, message, offset));
          else reporter.warn(path, [warning]);
        }
      },
    };
  });
  reporter.print(`${countOf(reporter.files, 'file')} checked, ${badFiles} bad`);
}
