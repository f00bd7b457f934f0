import { SaxesParser } from 'saxes';
import { createContext } from '../../src/runtime/context.js';
import { renderOperation } from '../../src/operations/render.js';

function loopsOf(data, scale) {
  let [x, y] = [0, 0];
  return data
    .split('m')
    .slice(1)
    .map((run) => {
      const steps = run.match(/-?\d+/g).map(Number);
      return steps.flatMap((step, i) => (i % 2 ? [] : [[(x += step) * scale, (y += steps[i + 1]) * scale]]));
    });
}

function winding(loops, x, y) {
  let turns = 0;
  for (const loop of loops) {
    loop.forEach(([ax, ay], i) => {
      const [bx, by] = loop[(i + 1) % loop.length];
      if (ay <= y !== by <= y && ax + ((y - ay) / (by - ay)) * (bx - ax) > x) turns += Math.sign(by - ay);
    });
  }
  return turns;
}

/** Renders, then reads the picture back with a strict XML parser. */
export function picture(input, options = {}, context = createContext()) {
  const { svg, details } = renderOperation.run(input, options, context);
  const [texts, paths, names] = [[], [], new Set()];
  const parser = new SaxesParser();
  parser.on('text', (text) => text.trim() && texts.push(text));
  parser.on('opentag', ({ name, attributes }) => {
    names.add(name);
    if (attributes.d?.[0] === 'm') paths.push({ ...attributes, loops: loopsOf(attributes.d, 0.1) });
  });
  parser.write(svg).close();
  const fills = paths.filter(({ fill }) => fill !== 'none');
  return {
    svg,
    ...details,
    texts,
    names,
    fills,
    strokes: paths.filter(({ fill }) => fill === 'none'),
    colourAt: (x, y) => fills.findLast(({ loops }) => winding(loops, x, y) !== 0)?.fill,
  };
}
