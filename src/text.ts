let decoder: InstanceType<typeof TextDecoder> | undefined;

/** One character for each byte or code unit. */
export function unitsToText(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += 4096)
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + 4096));
  return text;
}

/** One byte for each character. */
export function textToBytes(raw: string): Uint8Array {
  const bytes = new Uint8Array(raw.length);
  for (let index = 0; index < raw.length; index++) bytes[index] = raw.charCodeAt(index);
  return bytes;
}

/** `raw` has one character for each byte. */
export function fromUtf8(raw: string): string {
  decoder ??= new TextDecoder();
  return decoder.decode(textToBytes(raw));
}

export function toUtf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
