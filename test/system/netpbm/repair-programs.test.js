// What real programs leave: progress messages that `2>&1` has put among the samples, and halftones.
import { execSync } from 'node:child_process';
import { decode, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text } from '../../support/bytes.js';
import { PHOTOGRAPH } from '../../support/public-files.js';
import { scratch } from '../../support/scratch.js';

/** Each prints its argument in place of one pixel. */
const PROGRAMS = {
  'render.cpp': `#include <cmath>
    #include <cstdio>
    #include <iostream>
    int main(int, char** words) {
      std::cout << "P3\\n120 90\\n255\\n";
      for (int row = 0; row < 90; row++) {
        std::clog << "\\rScanlines remaining: " << 90 - row << ' ' << std::flush;
        for (int column = 0; column < 120; column++) {
          int level = 120 + 50 * std::sin(column / 9.0 + row / 13.0) + 40 * std::cos(row / 7.0);
          if (row == 40 && column == 60) std::cout << words[1] << '\\n';
          else std::cout << level << ' ' << level / 2 << ' ' << 255 - level << '\\n';
        }
      }
      std::clog << "\\rDone.                 \\n";
    }`,
  'render.py': `import math, sys
print("P3\\n120 90\\n255")
for row in range(90):
    print(f"Row {row} of 90", file=sys.stderr)
    for column in range(120):
        level = int(120 + 50 * math.sin(column / 9 + row / 13) + 40 * math.cos(row / 7))
        print(sys.argv[1] if (row, column) == (40, 60) else f"{level} {level // 2} {255 - level}")`,
};

test.each([
  ['c++ render.cpp -o render', './render'],
  ['true', 'env -u PYTHONUNBUFFERED python3 render.py'],
])('messages are dropped together with a nan, a negative number or a cut: %s; %s', (build, program) => {
  const cwd = scratch(PROGRAMS).at();
  execSync(build, { cwd });
  const outputOf = (pixel, errors) => execSync(`${program} '${pixel}' >out.ppm 2>${errors}; cat out.ppm`, { cwd });
  const { data } = decode(outputOf('0 0 0', '/dev/null'));
  for (const pixel of ['0 0 0', 'nan nan nan', '-nan -nan -nan', '-2147483648 -2147483648 -2147483648', '-3 0 -1']) {
    const repaired = repair(outputOf(pixel, '&1'));
    expect(
      repaired.findings.filter(({ fixed }) => !fixed),
      pixel,
    ).toEqual([]);
    expect(decode(repaired.bytes).data, pixel).toEqual(data);
  }
  const whole = outputOf('0 0 0', '&1');
  for (const share of [0.5, 0.7, 0.9]) {
    const repaired = repair(whole.subarray(0, whole.indexOf(10, whole.length * share) + 1));
    expect(repaired.findings.slice(-2).map(({ kind, fixed }) => fixed && kind)).toEqual([
      'TEXT_IN_RASTER',
      'TRUNCATED',
    ]);
    const kept = Math.floor(data.length * (share - 0.1));
    expect(decode(repaired.bytes).data.subarray(0, kept)).toEqual(data.subarray(0, kept));
  }
});

test.each(['-fs', '-dither8', '-cluster3', '-cluster8', '-hilbert'])(
  'a short halftone, %s, keeps its width',
  (method) => {
    for (const width of [128, 301]) {
      const scan = execSync(
        `pamscale -width ${width} -height 80 '${PHOTOGRAPH}' | ppmtopgm | pamditherbw -randomseed 1 ${method} | pamtopnm`,
      );
      const repaired = repair(bytes(text(scan).replace(`${width} 80`, `${width} 89`)));
      expect(repaired.findings).toMatchObject([{ kind: 'WRONG_HEIGHT', fixed: true }]);
      expect(decode(repaired.bytes)).toMatchObject({ width, height: 80, data: decode(scan).data });
    }
  },
);
