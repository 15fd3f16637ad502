// Text without TextDecoder and TextEncoder, which some test environments lack.
import type { Units } from './cursor.js';

/** One character for each byte or code unit. */
export function unitsToText(units: Units): string {
  let text = '';
  for (let at = 0; at < units.length; at += 4096) text += String.fromCharCode(...units.subarray(at, at + 4096));
  return text;
}

/** `raw` has one character for each byte. It is read as UTF-8 if it is valid as that, and else as Latin-1. */
export function fromUtf8(raw: string): string {
  // Text with no multi-byte sequence is left at once, because an exception is slow.
  if (!/[\xc2-\xf4][\x80-\xbf]/.test(raw)) return raw;
  try {
    return decodeURIComponent(escape(raw));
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
