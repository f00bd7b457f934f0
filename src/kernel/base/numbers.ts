// `min` and `max` branch, to take care of NaN and -0. These are single instructions, and pass over a NaN in `other`.

export function larger(one: f64, other: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(one), f64x2.splat(other)), 0);
}

export function smaller(one: f64, other: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(one), f64x2.splat(other)), 0);
}

export function squared(x: f64): f64 {
  return x * x;
}

export function fourthPower(x: f64): f64 {
  return squared(squared(x));
}
