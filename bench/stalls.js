// How long jobs hold the event loop. This runs in Node and on a page alike.

/** The longest wait of a timer during a job, and the job's whole time, in milliseconds. */
async function watch(job) {
  const start = performance.now();
  let last = start;
  let longest = 0;
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await job();
  tick();
  clearInterval(timer);
  return { longest, total: last - start };
}

function streamOf(bytes, size) {
  let at = 0;
  return new ReadableStream({
    pull(stream) {
      if (at >= bytes.length) return stream.close();
      stream.enqueue(bytes.subarray(at, at + size));
      at += size;
    },
  });
}

/** Medians for each job. `main` and `png` are the entry points. */
export async function measureStalls(main, png, photograph) {
  const fileOf = (width, height) => main.encode(main.transform(photograph, { resize: { width, height } }));
  const [square, wide, small] = [fileOf(6000, 6000), fileOf(6000, 4000), fileOf(48, 48)];
  const file = new Blob([square]);
  const image = main.decode(photograph);
  const rgba = { type: 'uint8', color: 'rgba' };
  const half = { ...rgba, resize: { width: 3000 } };
  const thumbnail = () => new Response(png.pngStream(photograph, { resize: { width: 256 } })).arrayBuffer();
  const upload = () => main.transformFrom(streamOf(wide, 16384), { resize: { width: 128, filter: 'bicubic' } });
  const jobs = {
    encodePng: () => png.encodePng(image),
    decodeFile: () => main.decodeFrom(file, rgba),
    decodeStream: () => main.decodeFrom(streamOf(square, 65536), rgba),
    transformFile: () => main.transformFrom(file, half),
    transformStream: () => main.transformFrom(streamOf(square, 65536), half),
    thumbnails: () => Promise.all(Array.from({ length: 50 }, thumbnail)),
    timeout: () => main.transformFrom(square, { ...half, signal: AbortSignal.timeout(5) }).catch(() => {}),
    atOnce: () => Promise.all([upload(), upload()]),
    inTurn: () => upload().then(upload),
    async small() {
      for (let count = 0; count < 10_000; count++) await main.decodeFrom(small, rgba);
    },
  };
  const results = {};
  for (let round = 0; round < 5; round++) {
    for (const [name, job] of Object.entries(jobs)) results[name] = [...(results[name] ?? []), await watch(job)];
  }
  const median = (runs, key) => runs.map((run) => run[key]).sort((first, second) => first - second)[2];
  return Object.fromEntries(
    Object.entries(results).map(([name, runs]) => [
      name,
      { longest: median(runs, 'longest'), total: median(runs, 'total') },
    ]),
  );
}
