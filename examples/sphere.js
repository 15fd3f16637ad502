/** A shaded ball on a graded backdrop. `turn` moves the light round it, and a maxval of 0 gives floats. */
export function sphere({ size, channels, maxval, turn = 0 }) {
  const data = new (maxval > 255 ? Uint16Array : maxval ? Uint8Array : Float32Array)(size * size * channels);
  const angle = 2 * Math.PI * turn - 2.3;
  const lamp = [0.7 * Math.cos(angle), 0.7 * Math.sin(angle), Math.sqrt(0.51)];
  const [paint, sky] =
    channels === 3
      ? [
          [0.95, 0.42, 0.12],
          [0.16, 0.3, 0.55],
        ]
      : [[0.8], [0.25]];
  for (let pixel = 0; pixel < size * size; pixel++) {
    const row = Math.floor(pixel / size);
    const [x, y] = [pixel % size, row].map((place) => ((place + 0.5) / size - 0.5) * 2.4);
    const z = Math.sqrt(1 - x * x - y * y);
    const light = Math.max(0, x * lamp[0] + y * lamp[1] + z * lamp[2]);
    for (let channel = 0; channel < channels; channel++) {
      const ball = paint[channel] * (0.1 + 0.9 * light) + 0.8 * light ** 60;
      const value = Number.isNaN(z) ? sky[channel] * (0.4 + row / size) : ball;
      data[pixel * channels + channel] = maxval ? Math.round(Math.min(value, 1) * maxval) : value;
    }
  }
  return { width: size, height: size, channels, maxval: maxval || 1, data };
}
