// A synthetic "Mach number" round a NACA 0012 airfoil. It is a formula that looks like a supersonic flow, and solves
// no equation. The chord runs from (0, 0) to (1, 0).

export function halfThickness(x: number): number {
  if (x <= 0 || x >= 1) return 0;
  return 0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);
}

const WALL = Array.from({ length: 401 }, (_, i) => (1 - Math.cos((Math.PI * i) / 400)) / 2).map((x) => [
  x,
  halfThickness(x),
]);

export function wallDistance(x: number, y: number): number {
  let least = Infinity;
  for (let i = 1; i < WALL.length; i++) {
    const [ax, ay] = WALL[i - 1];
    const [dx, dy, px, py] = [WALL[i][0] - ax, WALL[i][1] - ay, x - ax, Math.abs(y) - ay];
    const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
    least = Math.min(least, (px - t * dx) ** 2 + (py - t * dy) ** 2);
  }
  return Math.sqrt(least);
}

const step = (distance: number, width: number): number => (1 + Math.tanh(distance / width)) / 2;

/** How far a point lies behind a hyperbolic front with its nose at `nose`, which tends to `slope` in x over y. */
function behindFront(x: number, y: number, nose: number, bluntness: number, slope: number): number {
  const root = Math.hypot(bluntness, slope * y);
  return (x - nose + bluntness - root) / Math.hypot(1, (slope * slope * y) / root);
}

export function mach(x: number, y: number): number {
  const [bow, tail] = [behindFront(x, y, -0.2, 0.3, 1), behindFront(x, y, 0.98, 0.05, 1.25)];
  const jump = 0.35 + 0.5 * Math.exp(-((y / 0.45) ** 2));
  const expansion = 0.95 * step(x - 0.3 - 0.95 * Math.hypot(y, 0.1) + 0.1, 0.3) * Math.exp(-((y / 1.3) ** 2));
  const outer = 1.6 + step(bow, 0.028) * (expansion * (1 - 0.55 * step(tail, 0.03)) - jump);
  const boundaryLayer = Math.tanh(Math.max(0, wallDistance(x, y) - 2e-5) / 0.025);
  const wake = 0.55 * step(x - 1, 0.08) * Math.exp(-0.5 * (x - 1) - (y / (0.035 + 0.02 * Math.abs(x - 1))) ** 2);
  return outer * boundaryLayer * (1 - wake);
}
