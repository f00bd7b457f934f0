import type { Geometry } from './geometry.js';
import { ATTRIBUTES, FRAGMENT_SHADER, VERTEX_SHADER } from './shaders.js';
import type { Viewpoint } from './viewpoint.js';

/** WebGL's lines are one pixel wide, so each is drawn at these offsets. */
const LINE_OFFSETS = [
  [-0.5, -0.5],
  [0.5, -0.5],
  [-0.5, 0.5],
  [0.5, 0.5],
];

function linkProgram(gl: WebGL2RenderingContext): WebGLProgram {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
  ] as const) {
    const shader = gl.createShader(type)!;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
    throw new Error(`The graphics driver refused the viewer's shaders: ${gl.getProgramInfoLog(program)}`);
  }
  gl.useProgram(program);
  return program;
}

/** One canvas and what it holds on the graphics card. After a lost context, make a new one. */
export class Screen {
  private readonly gl: WebGL2RenderingContext;
  private readonly program: WebGLProgram;
  private buffers: WebGLBuffer[] = [];
  private counts = { triangleCorners: 0, lineCorners: 0, dots: 0 };

  constructor(private readonly canvas: HTMLCanvasElement) {
    const gl = canvas.getContext('webgl2', { alpha: false });
    if (!gl) throw new Error('This browser has no WebGL 2, so meshes cannot be drawn. Adapting and downloading work.');
    this.gl = gl;
    this.program = linkProgram(gl);
    for (const location of Object.values(ATTRIBUTES)) gl.enableVertexAttribArray(location);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.clearColor(1, 1, 1, 1);
    // Pushes faces back a little, so that the lines on them show.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(1, 1);
  }

  load({ positions, paints, levels, triangleCorners, lineCorners }: Geometry): void {
    const { gl } = this;
    for (const buffer of this.buffers) gl.deleteBuffer(buffer);
    this.buffers = [];
    this.upload(positions);
    gl.vertexAttribPointer(ATTRIBUTES.coarse, 3, gl.FLOAT, false, 24, 0);
    gl.vertexAttribPointer(ATTRIBUTES.fine, 3, gl.FLOAT, false, 24, 12);
    this.upload(paints);
    gl.vertexAttribPointer(ATTRIBUTES.paint, 4, gl.UNSIGNED_BYTE, false, 0, 0);
    this.upload(levels);
    gl.vertexAttribPointer(ATTRIBUTES.level, 1, gl.FLOAT, false, 0, 0);
    this.counts = { triangleCorners, lineCorners, dots: levels.length - triangleCorners - lineCorners };
  }

  draw(view: Viewpoint, withEdges: boolean): void {
    const { gl, canvas } = this;
    const { triangleCorners, lineCorners, dots } = this.counts;
    const width = Math.round(canvas.clientWidth * devicePixelRatio),
      height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);

    const uniform = (name: string): WebGLUniformLocation | null => gl.getUniformLocation(this.program, name);
    const { right, up, toViewer } = view.axes();
    const scale = view.scale(width, height);
    gl.uniformMatrix3fv(uniform('axes'), false, [...right, ...up, ...toViewer]);
    gl.uniform3fv(uniform('centreCoarse'), view.centre);
    gl.uniform3fv(
      uniform('centreFine'),
      view.centre.map((value) => value - Math.fround(value)),
    );
    gl.uniform2f(uniform('stretch'), (2 * scale) / width, (2 * scale) / height);
    gl.uniform1f(uniform('scale'), scale);
    gl.uniform1f(uniform('pixelRatio'), devicePixelRatio);
    gl.uniform3f(uniform('nudge'), 0, 0, 0);
    gl.uniform1i(uniform('shaded'), Number(view.dim === 3));
    gl.uniform1i(uniform('outlined'), Number(withEdges));
    gl.drawArrays(gl.TRIANGLES, 0, triangleCorners);

    gl.uniform1i(uniform('shaded'), 0);
    gl.uniform1i(uniform('outlined'), 0);
    gl.drawArrays(gl.POINTS, triangleCorners + lineCorners, dots);
    for (const [x, y] of LINE_OFFSETS) {
      gl.uniform3f(uniform('nudge'), (2 * x) / canvas.clientWidth, (2 * y) / canvas.clientHeight, 0);
      gl.drawArrays(gl.LINES, triangleCorners, lineCorners);
    }
  }

  private upload(data: ArrayBufferView): void {
    const { gl } = this;
    const buffer = gl.createBuffer();
    this.buffers.push(buffer);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, data, gl.STATIC_DRAW);
  }
}
