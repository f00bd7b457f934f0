const KARMAN = 0.41;

/** Reichardt's law of the wall (1951), which holds from the viscous sublayer to the log layer. */
export const speedInWallUnits = (yPlus: number): number =>
  Math.log1p(KARMAN * yPlus) / KARMAN + 7.8 * (1 - Math.exp(-yPlus / 11) - (yPlus / 11) * Math.exp(-yPlus / 3));

/** The y+ of a point that has this speed at this height over a wall. The viscosity is kinematic. */
export function yPlusOf(speed: number, height: number, viscosity: number, turbulent: boolean): number {
  const reynolds = (speed * height) / viscosity;
  let yPlus = Math.sqrt(reynolds);
  // y+ u+ is that Reynolds number. Taking the root damps the iteration.
  for (let step = 0; turbulent && yPlus > 0 && step < 30; step++)
    yPlus = Math.sqrt((yPlus * reynolds) / speedInWallUnits(yPlus));
  return yPlus;
}
