import { type Mesh, vertexCount } from '../mesh/mesh.js';
import { escapeXml } from '../words.js';
import { type Axes, axesFrom, boundingBox, type Box, boxCorners, project, type Vector } from './camera.js';
import { bandColour, Canvas } from './canvas.js';
import { INK, PLAIN, type ScaledColouring, scalePosition } from './colours.js';
import { DepthMap } from './depth.js';
import { Legend } from './legend.js';
import { type Paint, Painter } from './paint.js';
import { MAX_COORDINATE } from './paths.js';
import { type Cut, cutHeights, onSurface, type Surface, visibleSurface } from './surface.js';
import { type TagStyle, tagStyle } from './tags.js';

export interface Picture {
  /** Of the drawing, in pixels; the legend is added below. Without `height` it follows the mesh's shape. */
  width: number;
  height?: number;
  /** The part of space to fill the drawing with. */
  window?: Box;
  /** The direction from the mesh to the viewer. */
  view: Vector;
  cut?: Cut;
  shown?: ScaledColouring;
  edges: boolean;
  tags: boolean;
  legend: boolean;
  title?: string;
}

export interface Drawing {
  svg: string;
  width: number;
  height: number;
  /** Whether nothing of the mesh is in it. */
  blank: boolean;
}

const MARGIN = 10;

/** Draws any mesh whose indices are in range, valid or not. */
export function drawMesh(mesh: Mesh, picture: Picture): Drawing {
  const { shown, cut, width } = picture;
  const surface = visibleSurface(mesh, cut);
  const { screen, canvas } = frame(mesh, surface, picture);
  const height = canvas.height / canvas.unit;
  const painter = new Painter(
    canvas,
    screen,
    mesh.dim === 3 ? new DepthMap(surface, screen, width, height, canvas.unit) : undefined,
  );
  const tags = picture.tags ? tagStyle(mesh) : undefined;
  const heights = cut && cutHeights(mesh, cut);
  painter.surface(surface, choosePaint(surface, shown, tags), picture.edges);
  if (tags?.lines) painter.lines(tags.lines, tags.lineColours, heights);
  for (let v = 0; mesh.cells.kinds.length === 0 && v < vertexCount(mesh); v++) {
    if (heights && heights[v] > 0) continue;
    const colour = shown?.at === 'vertex' ? bandColour(scalePosition(shown.scale, shown.values[v])) : INK;
    canvas.dot(screen[3 * v], screen[3 * v + 1], colour);
  }
  return assemble(canvas, picture, tags);
}

function choosePaint(surface: Surface, shown: Picture['shown'], tags?: TagStyle): Paint {
  if (!shown) return (polygon) => tags?.fill(surface, polygon) ?? PLAIN;
  const { scale, values } = shown;
  if (shown.at === 'vertex') return onSurface(surface, values).map((value) => scalePosition(scale, value));
  return (polygon) => bandColour(scalePosition(scale, values[surface.cells[polygon]]));
}

/** Sizes the canvas, and gives each vertex its place and depth on it. */
function frame(mesh: Mesh, surface: Surface, picture: Picture): { screen: Float64Array; canvas: Canvas } {
  const { width, window } = picture;
  const axes: Axes = axesFrom(picture.view);
  const box = window ?? boundingBox(mesh.dim, mesh.points);
  const screen = project(mesh.dim, onSurface(surface, mesh.points, mesh.dim), box, axes);
  let framed = screen;
  if (window) framed = project(3, boxCorners(window), box, axes);
  else if (picture.cut && surface.nodes.length > 0) {
    framed = Float64Array.from(
      { length: 3 * surface.nodes.length },
      (_, k) => screen[3 * surface.nodes[(k / 3) | 0] + (k % 3)],
    );
  }
  const { low, high } = boundingBox(3, framed);
  const across = high[0] - low[0],
    up = high[1] - low[1];
  const margins = window ? 0 : 2 * MARGIN;
  const fitting = Math.round((width - margins) * (up / across || 0)) + margins;
  const height = picture.height ?? Math.max(Math.round(width / 8), 3 * MARGIN, Math.min(width, fitting));
  const unit = Math.min(10, Math.floor(MAX_COORDINATE / Math.max(width, height)));
  const zoom = across + up > 0 ? unit * Math.min((width - margins) / across, (height - margins) / up) : 1;
  for (let k = 0; k < screen.length; k += 3) {
    screen[k] = (unit * width) / 2 + zoom * (screen[k] - (low[0] + high[0]) / 2);
    screen[k + 1] = (unit * height) / 2 - zoom * (screen[k + 1] - (low[1] + high[1]) / 2);
    screen[k + 2] *= zoom;
  }
  return { screen, canvas: new Canvas(unit * width, unit * height, unit) };
}

function assemble(canvas: Canvas, { width, title, shown, legend: withLegend }: Picture, tags?: TagStyle): Drawing {
  const legend = new Legend(width);
  if (title) legend.addTitle(title);
  if (withLegend && shown) legend.addScale(shown.name, shown.scale);
  if (withLegend && tags) legend.addKeys([...(shown ? [] : tags.areaKeys), ...tags.lineKeys]);
  const elements = canvas.elements();
  const top = canvas.height / canvas.unit;
  const height = top + (legend.height && legend.height + MARGIN);
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${escapeXml(title ?? (shown ? `Mesh coloured by ${shown.name}` : 'Mesh'))}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<g transform="scale(${1 / canvas.unit})">`,
    ...elements,
    '</g>',
    `<g transform="translate(0 ${top + 2})" font-family="sans-serif" font-size="12" fill="#1b2536">`,
    ...legend.parts,
    '</g>',
    '</svg>\n',
  ].join('\n');
  return { svg, width, height, blank: elements.length === 0 };
}
