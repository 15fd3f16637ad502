const COLORS = { ball: [0.95, 0.42, 0.12], sky: [0.16, 0.3, 0.55] };
const GRAYS = { ball: [0.8], sky: [0.25] };

function arrayTypeFor(maxval, isFloat) {
  if (isFloat) return Float32Array;
  return maxval > 255 ? Uint16Array : Uint8Array;
}

/** A shaded ball on a graded backdrop. `turn` moves the light round it. */
export function sphere({ size, channels, maxval = 1, isFloat = false, turn = 0 }) {
  const ArrayType = arrayTypeFor(maxval, isFloat);
  const data = new ArrayType(size * size * channels);
  const angle = 2 * Math.PI * turn - 2.3;
  const lamp = [0.7 * Math.cos(angle), 0.7 * Math.sin(angle), Math.sqrt(0.51)];
  const paint = channels === 3 ? COLORS : GRAYS;
  const fromMiddle = (place) => ((place + 0.5) / size - 0.5) * 2.4;
  for (let pixel = 0; pixel < size * size; pixel++) {
    const row = Math.floor(pixel / size);
    const x = fromMiddle(pixel % size);
    const y = fromMiddle(row);
    const z = Math.sqrt(1 - x * x - y * y);
    const isOnBall = !Number.isNaN(z);
    const light = Math.max(0, x * lamp[0] + y * lamp[1] + z * lamp[2]);
    for (let channel = 0; channel < channels; channel++) {
      const ball = paint.ball[channel] * (0.1 + 0.9 * light) + 0.8 * light ** 60;
      const value = isOnBall ? ball : paint.sky[channel] * (0.4 + row / size);
      data[pixel * channels + channel] = isFloat ? value : Math.round(Math.min(value, 1) * maxval);
    }
  }
  return { width: size, height: size, channels, maxval, data };
}
