// TORCH_PYTHON names a Python that has torchvision and Pillow.
import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** Starts a script of native/. It times itself when it is asked, so that it takes turns with us. */
export function startTorchvision(name, ...parameters) {
  const python = process.env.TORCH_PYTHON ?? 'python3';
  if (spawnSync(python, ['-c', 'import torchvision']).status !== 0) return undefined;
  const script = fileURLToPath(new URL(`native/${name}`, import.meta.url));
  const { stdin, stdout } = spawn(python, [script, ...parameters], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  return {
    async ask(line) {
      stdin.write(`${line}\n`);
      const [milliseconds, mean] = (await lines.next()).value.split(' ').map(Number);
      return { milliseconds, mean };
    },
    stop: () => stdin.end(),
  };
}
