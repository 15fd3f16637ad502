import { isGranted } from '../internal/index.js';
import { processHost } from './host.js';
import { onInterrupt } from './interrupts.js';
import { main } from './main.js';

// Process 1, as in Docker, is sent only the signals that it listens for.
if (process.pid === 1) onInterrupt(() => {});

// The libraries that we use read the environment too, and Deno would stop at each look to ask its user.
if (!isGranted({ name: 'env' })) process.env = {};

const host = processHost();
/** The script that starts the command awaits this, so that Node cannot end with status 0 while it is unsettled. */
export const finished: Promise<void> = main(process.argv.slice(2), host).then((status) => {
  process.exitCode = status;
  host.close();
});
