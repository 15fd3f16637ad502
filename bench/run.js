// Usage: npm run bench -- [SECTION...] [--charts FOLDER] [--against FOLDER]
// `--against` names a built clone of an earlier commit, which some sections then time too.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';

const SECTIONS = [
  'main',
  'table',
  'corners',
  'untidy',
  'fallback',
  'resize',
  'rivals',
  'tensor',
  'tiles',
  'transform',
  'png',
  'native',
  'readers',
  'startup',
  'command',
  'growth',
  'files',
  'small',
  'batches',
  'storage',
  'sharing',
];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { charts: { type: 'string' }, against: { type: 'string' } },
});
// These need browsers, so they run only when they are named.
const known = [...SECTIONS, 'browser', 'cold'];
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no section '${unknown}'; choose from ${known.join(', ')}`);

if (positionals.length === 1) {
  await (await import(`./sections/${positionals[0]}.js`)).default(values);
} else {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  // A process each, so that one section's garbage and type feedback do not colour the next.
  for (const section of positionals.length ? positionals : SECTIONS) {
    const flags = Object.entries(values).map(([name, value]) => `--${name}=${value}`);
    const { status } = spawnSync(process.execPath, [process.argv[1], section, ...flags], { stdio: 'inherit' });
    if (status !== 0) process.exitCode = 1;
  }
}
