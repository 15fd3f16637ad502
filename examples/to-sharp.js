// Usage: node examples/to-sharp.js OUT_FOLDER FILE... Makes a WebP thumbnail of each file.
import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { decodeFiles } from 'pnm-wasm/node';
import sharp from 'sharp';

const [folder, ...paths] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });

for await (const { path, image, error } of decodeFiles(paths, { type: 'uint8', color: 'rgba' })) {
  if (error) {
    console.error(`${path}: ${error.message}`);
    process.exitCode = 1;
    continue;
  }
  const { width, height, channels, data } = image;
  await sharp(data, { raw: { width, height, channels } })
    .resize(256, 256, { fit: 'inside', withoutEnlargement: true })
    .webp({ lossless: true })
    .toFile(join(folder, `${basename(path)}.webp`));
}
