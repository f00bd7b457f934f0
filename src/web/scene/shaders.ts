import { RAMP } from '../../render/colours.js';

/** The `level` of a corner that takes the colour in `paint`, not one of the colour scale. */
export const NO_LEVEL = -1e8;

export const ATTRIBUTES = { coarse: 0, fine: 1, paint: 2, level: 3 };

/**
 * A position is the sum of two floats, so that the cells of a boundary layer keep their shape when magnified a million
 * times. `paint` holds a colour, and in its last byte one bit for each side of the triangle that is a mesh edge.
 */
export const VERTEX_SHADER = `#version 300 es
layout(location = ${ATTRIBUTES.coarse}) in vec3 coarse;
layout(location = ${ATTRIBUTES.fine}) in vec3 fine;
layout(location = ${ATTRIBUTES.paint}) in vec4 paint;
layout(location = ${ATTRIBUTES.level}) in float level;
uniform vec3 centreCoarse, centreFine, nudge;
uniform mat3 axes;
uniform vec2 stretch;
uniform float pixelRatio;
out vec3 weights;
out float height, position;
flat out vec4 tint;

void main() {
  // The clamp changes nothing, but keeps the compiler from regrouping the sum.
  vec3 seen = (clamp(coarse - centreCoarse, -16.0, 16.0) + (fine - centreFine)) * axes;
  gl_Position = vec4(vec3(seen.xy * stretch, -seen.z / 8.0) + nudge, 1.0);
  gl_PointSize = 4.0 * pixelRatio;
  weights = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
  height = seen.z;
  position = level;
  tint = paint;
}`;

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
const vec3 RAMP[${RAMP.length}] = vec3[](${RAMP.map((colour) => `vec3(${colour.join()})`).join()});
uniform float pixelRatio, scale;
uniform bool shaded, outlined;
in vec3 weights;
in float height, position;
flat in vec4 tint;
out vec4 pixel;

void main() {
  float at = clamp(position, 0.0, 1.0) * ${RAMP.length - 1}.0;
  int below = min(int(at), ${RAMP.length - 2});
  vec3 colour = position < ${NO_LEVEL / 2}.0 ? tint.rgb : mix(RAMP[below], RAMP[below + 1], at - float(below));

  vec3 normal = normalize(vec3(-scale * dFdx(height), -scale * dFdy(height), 1.0));
  if (shaded) colour *= 0.7 + 0.3 * max(0.0, dot(normal, normalize(vec3(-0.25, 0.5, 1.0))));

  // Edges fade as cells shrink, so that a dense mesh shows as a shade over its colours.
  vec3 dx = dFdx(weights), dy = dFdy(weights);
  vec3 altitudes = inversesqrt(dx * dx + dy * dy) / pixelRatio;
  vec3 hidden = vec3(equal(ivec3(int(tint.a + 0.5)) & ivec3(1, 2, 4), ivec3(0)));
  vec3 distances = weights * altitudes + 9.0 * hidden;
  float cover = 1.0 - smoothstep(0.0, 0.45 + 0.45 / pixelRatio, min(distances.x, min(distances.y, distances.z)));
  float thickness = min(altitudes.x, min(altitudes.y, altitudes.z));
  float fade = 0.28 + 0.3 * smoothstep(0.3, 2.0, thickness) + 0.22 * smoothstep(2.0, 14.0, thickness);
  if (outlined) colour = mix(colour, vec3(27, 37, 54), cover * fade);
  pixel = vec4(colour / 255.0, 1.0);
}`;
