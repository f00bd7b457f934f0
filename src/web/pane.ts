import { type Dataset, vertexCount } from '../mesh/mesh.js';
import type { ScaledColouring } from '../render/colours.js';
import { linkSides, type SideLinks } from '../render/sides.js';
import { isSolid } from '../render/surface.js';
import type { TagStyle } from '../render/tags.js';
import { showError } from './activity.js';
import { count } from './dom.js';
import { buildGeometry, type Look } from './scene/geometry.js';
import { Screen } from './scene/screen.js';
import type { Viewpoint } from './scene/viewpoint.js';

/** One mesh with its caption. Changes only mark it stale; `draw` does the work, once a frame. */
export class Pane {
  readonly canvas: HTMLCanvasElement;
  stale = true;
  private content?: { dataset: Dataset; links?: SideLinks };
  private tags?: TagStyle;
  private shown?: ScaledColouring;
  private screen?: Screen;

  constructor(
    private readonly figure: HTMLElement,
    redraw: () => void,
  ) {
    this.canvas = figure.querySelector('canvas')!;
    // Preventing the default asks the browser to restore the context.
    this.canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
    this.canvas.addEventListener('webglcontextrestored', () => {
      this.screen = undefined;
      this.stale = true;
      redraw();
    });
    new ResizeObserver(redraw).observe(this.canvas);
  }

  set(dataset?: Dataset): void {
    const mesh = dataset?.mesh;
    this.content = dataset && { dataset };
    this.figure.classList.toggle('empty', !mesh);
    this.figure.querySelector('figcaption span')!.textContent = mesh
      ? `${count(vertexCount(mesh))} vertices, ${count(mesh.cells.kinds.length)} cells`
      : '';
  }

  colour(tags?: TagStyle, shown?: ScaledColouring): void {
    this.tags = tags;
    this.shown = shown;
    this.stale = true;
  }

  draw(view: Viewpoint, part: Pick<Look, 'cut' | 'facetTag'>, withEdges: boolean): void {
    const { content, shown, stale, tags } = this;
    if (!content || !tags) return;
    const { mesh } = content.dataset;
    this.stale = false;
    try {
      if (stale) {
        if (isSolid(mesh)) content.links ??= linkSides(mesh.cells, mesh.facets, vertexCount(mesh));
        this.screen ??= new Screen(this.canvas);
        this.screen.load(buildGeometry(mesh, content.links, view, { ...part, shown, tags }));
      }
      this.screen?.draw(view, withEdges);
    } catch (error) {
      showError('The mesh cannot be drawn.', error);
    }
  }
}
