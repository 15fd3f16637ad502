import { nodeZlib } from './node-zlib.js';

let table: Int32Array | undefined;

function remainderOf(byte: number): number {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
}

export function crc32(bytes: Uint8Array): number {
  const native = nodeZlib()?.crc32;
  if (native) return native(bytes);
  table ??= new Int32Array(256).map((_, byte) => remainderOf(byte));
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = table[(crc ^ bytes[index]) & 255] ^ (crc >>> 8);
  return ~crc;
}
