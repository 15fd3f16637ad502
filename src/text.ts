// Text without TextDecoder and TextEncoder, which some test environments lack.
import type { Units } from './cursor.js';

/** One character for each byte or code unit. */
export function unitsToText(units: Units): string {
  let text = '';
  for (let at = 0; at < units.length; at += 4096) text += String.fromCharCode(...units.subarray(at, at + 4096));
  return text;
}

/** Takes one character for each byte. Gives their meaning as UTF-8 where they allow it, and else as Latin-1. */
export function fromUtf8(raw: string): string {
  try {
    // Exceptions are slow, so plain Latin-1 is told without one.
    return /[\xc2-\xf4][\x80-\xbf]/.test(raw) ? decodeURIComponent(escape(raw)) : raw;
  } catch {
    return raw;
  }
}

export function toUtf8(text: string): Uint8Array {
  const raw = unescape(encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd')));
  const bytes = new Uint8Array(raw.length);
  for (let index = 0; index < raw.length; index++) bytes[index] = raw.charCodeAt(index);
  return bytes;
}
