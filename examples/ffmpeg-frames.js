// Usage: node examples/ffmpeg-frames.js [VIDEO]. Reads ffmpeg's frames, one at a time, into one reused array.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { AsyncPnmReader } from 'pnm-wasm';

const video = process.argv[2];
const input = video ? ['-i', video] : ['-f', 'lavfi', '-i', 'testsrc=size=640x360:rate=25:duration=2'];
const ffmpeg = spawn('ffmpeg', ['-v', 'error', ...input, '-f', 'image2pipe', '-c:v', 'ppm', '-'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
const closed = once(ffmpeg, 'close');

const reader = new AsyncPnmReader(ffmpeg.stdout, { type: 'uint8', color: 'rgba' });
let pixels;
for (let frame = 1; await reader.readHeader(); frame++) {
  // The first frame makes the array, and the others reuse it.
  const { width, height, data } = await reader.readImage(pixels);
  pixels = data;
  const at = Math.floor(height * 0.8) * width * 4;
  console.log(`frame ${frame}: ${width}x${height}, a pixel is ${data.subarray(at, at + 4)}`);
}
[process.exitCode] = await closed;
