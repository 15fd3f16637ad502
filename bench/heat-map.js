const [LEFT, TOP, WIDTH, HEIGHT] = [78, 26, 88, 24];

/** An SVG of a table of ratios, from green at 1 to red at 6. `rows` are pairs of a name and its ratios. */
export function drawHeatMap(columns, rows) {
  const label = (text, x, y, anchor = 'middle') =>
    `<text x="${x}" y="${y + 16}" text-anchor="${anchor}">${text}</text>`;
  const cell = (ratio, x, y) => {
    const hue = Math.round(130 * (1 - Math.min(1, Math.max(0, Math.log(ratio) / Math.log(6)))));
    const box = `<rect x="${x}" y="${y}" width="${WIDTH - 2}" height="${HEIGHT - 2}" fill="hsl(${hue},65%,75%)"/>`;
    return box + label(ratio.toFixed(1), x + WIDTH / 2, y);
  };
  const lines = rows.map(([name, ratios], row) => {
    const y = TOP + row * HEIGHT;
    return (
      label(name, LEFT - 8, y, 'end') + ratios.map((ratio, column) => cell(ratio, LEFT + column * WIDTH, y)).join('')
    );
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + columns.length * WIDTH + 4}" height="${TOP + rows.length * HEIGHT + 4}" font-family="sans-serif" font-size="12" role="img">
<title>Time to decode 1920×1080 pixels, in memory copies; lower is better</title><rect width="100%" height="100%" fill="#fff"/>
${columns.map((name, column) => label(name, LEFT + (column + 0.5) * WIDTH, 2)).join('')}
${lines.join('\n')}
</svg>
`;
}
