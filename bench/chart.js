import { figure } from './table.js';

const BAR = 16;
const GROUP = BAR * 5 + 34;

/** An SVG of each job's times, as shares of its slowest. */
export function drawChart(results) {
  const groups = results.map(({ name, times, peer }, index) => {
    const bars = [
      ['memory copy', times.copy, '#9aa0a6'],
      ['pnm-wasm, workspace', times.workspace, '#0b57d0'],
      ['pnm-wasm, into', times.into, '#4285f4'],
      ['pnm-wasm, new output', times.fresh, '#8ab4f8'],
      [peer, times[peer], '#e8710a'],
    ].map(([label, time, color], row) => {
      const width = (440 * time) / Math.max(times[peer], times.fresh);
      return `<g transform="translate(170 ${8 + row * BAR})"><text x="-8" y="11" text-anchor="end">${label}</text>
<rect width="${width.toFixed(1)}" height="${BAR - 3}" fill="${color}"/><text x="${(width + 6).toFixed(1)}" y="11">${figure(time)} ms</text></g>`;
    });
    return `<g transform="translate(0 ${22 + index * GROUP})"><text x="12" font-weight="bold">${name}</text>\n${bars.join('\n')}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="690" height="${results.length * GROUP + 6}" font-family="sans-serif" font-size="12" role="img">
<title>Time to decode 1920×1080 pixels; shorter is better</title><rect width="100%" height="100%" fill="#fff"/>
${groups.join('\n')}
</svg>
`;
}
