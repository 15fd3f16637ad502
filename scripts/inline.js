// Spells the WebAssembly module as text that gzips well inside minified JavaScript: base64 would cost 2 KiB more.
// Bytes are ranked by frequency, and common ones get the letters that are common in the code around them. The
// order is what a search of swaps found smallest for a bundle of `decode`.
// `unspell` in src/wasm/module.ts is the reverse.
import { existsSync } from 'node:fs';

const LETTERS = ',eiatnr(=?ohc l*.>!}:[;uf1072R#]pm/d+&w-KS^@Yy9DUXVALPH4Q~5OWb_k|B6j3MqExTG%vFIZgJzCN8)s{';
/** Numbers below this take one letter; the rest take one of the last three letters and then another. */
const SHORT = LETTERS.length - 3;
/** So many of the most common bytes get a number of their own. Any other byte is its value plus this. */
const COMMON = 40;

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

function sourceOf(constants) {
  return Object.entries(constants)
    .map(([name, value]) => `export const ${name}: ${typeof value} = ${JSON.stringify(value)};\n`)
    .join('');
}

/** The function that gives a capability's kernels on an engine. They have the types of their twins. */
function kernelsSource(name, bytes) {
  const type = `${name[0].toUpperCase()}${name.slice(1)}Kernels`;
  const twins = existsSync(`src/scalar/${name}`) ? `${name}/index` : name;
  return `import type * as twins from '../scalar/${twins}.js';
import { type Engine, type KernelsOf, kernelsOn } from '../wasm/engine.js';
const CODE = ${JSON.stringify(spellModule(bytes))};
export type ${type} = KernelsOf<typeof twins>;
export const ${name}Kernels = (engine: Engine): ${type} => kernelsOn(engine, '${name}', CODE);
`;
}

/** The sources for src/generated/, by name. Each module has a file of its own, because bundlers split code by files. */
export function inlineModules(modules, whole) {
  const names = WebAssembly.Module.exports(new WebAssembly.Module(whole)).map(({ name }) => name);
  return [
    ['spelling', sourceOf({ LETTERS, SHORT, COMMON })],
    ['kernel-names', sourceOf({ KERNEL_NAMES: names.join(' ') })],
    ...Object.entries(modules).map(([name, bytes]) => [name, kernelsSource(name, bytes)]),
  ];
}
