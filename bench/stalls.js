// How long jobs hold the event loop. This runs in Node and on a page alike.

/** The longest wait of a timer during a job, and the job's whole time, in milliseconds. */
async function watch(job) {
  // Garbage is collected on turns of the event loop, so a job that takes turns would else pay for the one before it.
  await new Promise((resolve) => setTimeout(resolve, 50));
  const start = performance.now();
  let last = start;
  let longest = 0;
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  const result = await job();
  tick();
  clearInterval(timer);
  return { longest, total: last - start, ratio: result?.ratio };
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

const ROUNDS = 21;

function inputsOf(main, photograph) {
  const fileOf = (width, height) => main.encode(main.transform(photograph, { resize: { width, height } }));
  const square = fileOf(6000, 6000);
  return { photograph, square, file: new Blob([square]), wide: fileOf(6000, 4000), small: fileOf(48, 48) };
}

function jobsOf([main, png], { photograph, square, file, wide, small }) {
  const image = main.decode(photograph);
  const rgba = { type: 'uint8', color: 'rgba' };
  const half = { ...rgba, resize: { width: 3000 } };
  const thumbnail = () => new Response(png.pngStream(photograph, { resize: { width: 256 } })).arrayBuffer();
  const upload = () => main.transformFrom(streamOf(wide, 16384), { resize: { width: 128, filter: 'bicubic' } });
  return {
    encodePng: () => png.encodePng(image),
    decodeFile: () => main.decodeFrom(file, rgba),
    decodeStream: () => main.decodeFrom(streamOf(square, 65536), rgba),
    transformFile: () => main.transformFrom(file, half),
    transformStream: () => main.transformFrom(streamOf(square, 65536), half),
    thumbnails: () => Promise.all(Array.from({ length: 50 }, thumbnail)),
    timeout: () => main.transformFrom(square, { ...half, signal: AbortSignal.timeout(5) }).catch(() => {}),
    async twoStreams() {
      const atOnce = await watch(() => Promise.all([upload(), upload()]));
      const inTurn = await watch(() => upload().then(upload));
      return { ratio: atOnce.total / inTurn.total };
    },
    async small() {
      for (let count = 0; count < 10_000; count++) await main.decodeFrom(small, rgba);
    },
  };
}

/** For each build, which is its main and its PNG entry, the medians of each job. The builds take turns. */
export async function measureStalls(builds, photograph) {
  const inputs = inputsOf(builds[0][0], photograph);
  const jobs = builds.map((build) => jobsOf(build, inputs));
  const results = builds.map(() => ({}));
  const median = (values) => values.sort((first, second) => first - second)[ROUNDS >> 1];
  for (const name of Object.keys(jobs[0])) {
    const runs = builds.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, own] of jobs.entries()) runs[index].push(await watch(own[name]));
    }
    for (const [index, own] of runs.entries()) {
      results[index][name] = {
        longest: median(own.map((run) => run.longest)),
        total: median(own.map((run) => run.total)),
        ratio: median(own.map((run) => run.ratio)),
        // Round by round, because the machine's pace changes between rounds.
        overLastBuild: median(own.map((run, round) => run.total / runs.at(-1)[round].total)),
      };
    }
  }
  return results;
}
