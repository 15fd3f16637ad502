// The one way to wait for the event loop to turn.

export function isWorkerd(): boolean {
  return 'WebSocketPair' in globalThis;
}

/** A message, unlike a timer, is not slowed in a hidden tab, nor held back by a test's fake timers. */
function afterMessage(action: () => void): void {
  // jsdom hides the global.
  const Channel =
    globalThis.MessageChannel ?? globalThis.process.getBuiltinModule('node:worker_threads').MessageChannel;
  // A new channel each time, because Node hands over a thousand messages of one port before it looks at its timers.
  const { port1, port2 } = new Channel();
  const arrive = (): void => {
    port1.close();
    port2.close();
    action();
  };
  // To make an event, Node 22 loads all of `fetch`. That is slow, and fails without WebAssembly.
  if ('once' in port1 && typeof port1.once === 'function') port1.once('message', arrive);
  else port1.onmessage = arrive;
  port2.postMessage(0);
}

/** Never fails: other calls may be waiting behind this one. A host that offers no way to wait gets no turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    // In workerd, only a timer lets other requests in.
    for (const wait of isWorkerd() ? [setTimeout] : [afterMessage, setTimeout]) {
      try {
        wait(resolve);
        return;
      } catch {
        // It is missing, or is a stub that throws, as in Next.js's edge runtime.
      }
    }
    resolve();
  });
}
