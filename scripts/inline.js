// Spells the WebAssembly module as text that gzips well inside minified JavaScript: base64 would cost 1 KiB more.
// Bytes are ranked by frequency, and common ones get the letters that are common in the code around them.
// `unspell` in src/raster/module.ts is the reverse.
const LETTERS = 'te,nsir= a.h()olu:c{}f&dm;gypbw?1+0AvT!|xE[]P>2M*D-CNBLRS/I8UF35H64GO_zkW7XjY9qKV%JQZ^~#@';
/** Numbers below this take one letter; the rest take one of the last three letters and then another. */
const SHORT = LETTERS.length - 3;
/** So many of the most common bytes get a number of their own. Any other byte is its value plus this. */
const COMMON = 60;

function spell(number) {
  return number < SHORT ? LETTERS[number] : LETTERS[SHORT - 1 + Math.floor(number / SHORT)] + LETTERS[number % SHORT];
}

/** The common bytes in order, and then the module. */
function spellModule(bytes) {
  const counts = new Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const common = [...counts.keys()].sort((first, second) => counts[second] - counts[first]).slice(0, COMMON);
  const numbers = [...bytes].map((byte) => (common.includes(byte) ? common.indexOf(byte) : COMMON + byte));
  return [...common, ...numbers].map(spell).join('');
}

/** The source of src/generated/kernels.ts. */
export function inlineModules(decoding, writing) {
  return Object.entries({ LETTERS, SHORT, COMMON, DECODING: spellModule(decoding), WRITING: spellModule(writing) })
    .map(([name, value]) => `export const ${name}: ${typeof value} = ${JSON.stringify(value)};\n`)
    .join('');
}
