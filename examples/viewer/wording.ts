// The library's messages advise options and calls. A visitor has only the page's switches.
import type { Fault, Remedy } from 'pnm-wasm';

const SWITCHES: Record<string, string | undefined> = { byteOrder: 'Byte order', rowOrder: 'Row order' };

/** Undefined for what a visitor cannot do. */
function inSwitches(remedy: Remedy): string | undefined {
  if (typeof remedy === 'string') return remedy;
  const name = remedy.action === 'set' ? SWITCHES[remedy.option] : undefined;
  return name && `try the switch "${name}"`;
}

export function describe(what: Fault | Error): string {
  if (!('problem' in what)) return what.message;
  const advice = what.remedies.map(inSwitches).filter(Boolean).join(', or ');
  return advice ? `${what.problem}; ${advice}` : what.problem;
}
