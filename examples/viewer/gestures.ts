import { byId } from './page.js';
import { zoomAbout } from './stage.js';

/** How far a wheel turns to double the size, in pixels. A touchpad's pinch comes as small steps with Ctrl. */
const WHEEL_DOUBLING = 300;
const PINCH_DOUBLING = 70;
const LINE_PIXELS = 33;
const MAIN_BUTTON = 0;

const stage = byId('stage');
const pointers = new Map<number, { x: number; y: number }>();

/** The middle of the pointers that are down, and how far apart the first two are. */
function grip(): { x: number; y: number; span: number } {
  const [first, second = first] = pointers.values();
  return {
    x: (first.x + second.x) / 2,
    y: (first.y + second.y) / 2,
    span: Math.hypot(first.x - second.x, first.y - second.y),
  };
}

/** Wheel and pinch to zoom, and drag to pan. */
export function listenForGestures(): void {
  stage.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS);
      zoomAbout(2 ** (-pixels / (event.ctrlKey ? PINCH_DOUBLING : WHEEL_DOUBLING)), event.clientX, event.clientY);
    },
    { passive: false },
  );

  stage.addEventListener('pointerdown', ({ pointerId, clientX: x, clientY: y, button, target, offsetX, offsetY }) => {
    const isOnScrollbar = target === stage && (offsetX > stage.clientWidth || offsetY > stage.clientHeight);
    if (button === MAIN_BUTTON && !isOnScrollbar) pointers.set(pointerId, { x, y });
  });

  addEventListener('pointermove', ({ pointerId, clientX: x, clientY: y }) => {
    if (!pointers.has(pointerId)) return;
    const before = grip();
    pointers.set(pointerId, { x, y });
    const after = grip();
    stage.scrollBy(before.x - after.x, before.y - after.y);
    if (before.span > 0 && after.span > 0) zoomAbout(after.span / before.span, after.x, after.y);
  });

  for (const type of ['pointerup', 'pointercancel'] as const)
    addEventListener(type, ({ pointerId }) => pointers.delete(pointerId));
}
