import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './scratch.js';

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

/** Every fenced block of the manual. `prints` is what its `// =>` comments promise. */
export const SAMPLES = PAGES.flatMap((page) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, kind, code], index) => ({
    kind,
    code,
    name: /^\/\/ (\S+\.js)\n/.exec(code)?.[1] ?? `${page.replace(/\W/g, '-')}-${index}.js`,
    prints: [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => line),
  })),
);

export const samplesOf = (wanted) => SAMPLES.filter(({ kind }) => kind === wanted);

const PHOTO = `P6 4 3 255\n${'abc'.repeat(12)}`;
/** The files that the samples speak of. */
export const SAMPLE_FILES = {
  'photo.ppm': PHOTO,
  'frames.ppm': PHOTO + PHOTO,
  'scan.pgm': 'P2 2 1 4095 0 4095\n',
  'dataset/cats/1.ppm': PHOTO,
  'dataset/dogs/1.ppm': PHOTO,
};
