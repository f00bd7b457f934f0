import type { Viewpoint } from './viewpoint.js';

const RADIANS_A_PIXEL = 0.008;
const KEY_STEP = 40;
const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
export const ZOOM_STEP = 1.5;

/** Lets mouse, touch and keyboard move the viewpoint. `change` applies a move to it and redraws. */
export function listenForGestures(canvas: HTMLCanvasElement, change: (move: (view: Viewpoint) => void) => void): void {
  const scaleOf = (view: Viewpoint): number => view.scale(canvas.clientWidth, canvas.clientHeight);
  const drag = (across: number, down: number, panning: boolean): void =>
    change((view) => {
      if (view.dim === 3 && !panning) view.turn(RADIANS_A_PIXEL * across, RADIANS_A_PIXEL * down);
      else view.pan(across / scaleOf(view), down / scaleOf(view));
    });
  const magnifyAt = (factor: number, x: number, y: number): void =>
    change((view) => {
      view.magnify(factor, (x - canvas.clientWidth / 2) / scaleOf(view), (y - canvas.clientHeight / 2) / scaleOf(view));
    });

  const pointers = new Map<number, [number, number]>();
  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  });
  canvas.addEventListener('lostpointercapture', (event) => pointers.delete(event.pointerId));
  canvas.addEventListener('pointermove', ({ pointerId, offsetX: x, offsetY: y, shiftKey, buttons }) => {
    const last = pointers.get(pointerId);
    if (!last) return;
    pointers.set(pointerId, [x, y]);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    if (!other) return drag(x - last[0], y - last[1], shiftKey || buttons > 1);
    const pinch = Math.hypot(x - other[0], y - other[1]) / Math.hypot(last[0] - other[0], last[1] - other[1]);
    drag((x - last[0]) / 2, (y - last[1]) / 2, true);
    if (pinch > 0 && pinch < Infinity) magnifyAt(pinch, (x + other[0]) / 2, (y + other[1]) / 2);
  });
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('dblclick', (event) => magnifyAt(ZOOM_STEP ** 2, event.offsetX, event.offsetY));
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
      magnifyAt(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
    },
    { passive: false },
  );
  canvas.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow) drag(KEY_STEP * arrow[0], KEY_STEP * arrow[1], event.shiftKey);
    else if (event.key === '+' || event.key === '=') change((view) => view.magnify(ZOOM_STEP));
    else if (event.key === '-') change((view) => view.magnify(1 / ZOOM_STEP));
    else if (event.key === '0') change((view) => view.reset());
    else return;
    event.preventDefault();
  });
}
