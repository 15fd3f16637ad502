import { constants } from 'node:os';
import { IS_WINDOWS } from './paths.js';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', IS_WINDOWS ? 'SIGBREAK' : 'SIGQUIT'];

/** Until the function that it returns is called, an interrupt runs the latest `cleanUp` and then ends the process. */
export function onInterrupt(cleanUp: () => void): () => void {
  function stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, endProcess);
  }
  function endProcess(signal: NodeJS.Signals): void {
    try {
      cleanUp();
    } finally {
      stopListening();
      // Dying of the signal tells a shell to stop its script. Windows cannot raise one, and process 1 is deaf to its own.
      if (!IS_WINDOWS) process.kill(process.pid, signal);
      process.exit(128 + constants.signals[signal]);
    }
  }
  for (const signal of SIGNALS) process.prependListener(signal, endProcess);
  return stopListening;
}
