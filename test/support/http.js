import { once } from 'node:events';
import { createServer } from 'node:http';
import { Socket } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import { IS_WINDOWS } from './programs.js';

/** A server on this machine, for the length of one test. Gives its URL. */
export async function serve(answer) {
  if (IS_WINDOWS) {
    // `fetch` asks for TCP keep-alive, and under Wine 8 a socket that has asked for it cannot connect.
    const spy = vi.spyOn(Socket.prototype, 'setKeepAlive').mockReturnThis();
    onTestFinished(() => spy.mockRestore());
  }
  const server = createServer(answer);
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}
