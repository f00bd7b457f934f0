import type { Dataset } from '../mesh/mesh.js';
import { boundingBox, type Vector } from '../render/camera.js';
import { type ScaledColouring, shortNumber } from '../render/colours.js';
import type { Cut } from '../render/surface.js';
import { type TagStyle, tagStyle } from '../render/tags.js';
import { byId, inputById, selectById } from './dom.js';
import { Pane } from './pane.js';
import { listenForGestures, ZOOM_STEP } from './scene/gestures.js';
import { Viewpoint } from './scene/viewpoint.js';

const GESTURES = {
  2: 'Drag or use the arrow keys to pan. Scroll or press + and − to zoom, 0 to fit.',
  3: 'Drag or use the arrow keys to turn, with Shift to pan. Scroll or press + and − to zoom, 0 to fit.',
};

/** The two panes, which share one viewpoint, one cut and one set of colours. */
export class Stage {
  /** The input, then the result if there is one. */
  datasets: Dataset[] = [];
  tags: TagStyle[] = [];
  private readonly panes = ['before', 'after'].map((id) => new Pane(byId(id), () => this.redraw()));
  private view?: Viewpoint;
  private cut?: Cut;
  private frame = 0;

  constructor() {
    const move = (change: (view: Viewpoint) => void): void => {
      if (this.view) change(this.view);
      this.redraw();
    };
    for (const { canvas } of this.panes) listenForGestures(canvas, move);
    byId('zoom-in').onclick = () => move((view) => view.magnify(ZOOM_STEP));
    byId('zoom-out').onclick = () => move((view) => view.magnify(1 / ZOOM_STEP));
    byId('fit').onclick = () => move((view) => view.reset());
    byId('cut-controls').oninput = byId('edges').oninput = () => this.redraw();
  }

  /** `sameMesh` tells that only the fields have changed, so the viewpoint and the cut stay. */
  showInput(dataset: Dataset, sameMesh: boolean): void {
    const { dim, points } = dataset.mesh;
    if (!sameMesh) {
      this.view = new Viewpoint(boundingBox(dim, points), dim);
      selectById('cut').value = '';
    }
    byId('cut-controls').hidden = dim === 2;
    byId('gestures').textContent = GESTURES[dim];
    this.show([dataset]);
  }

  showResult(dataset: Dataset): void {
    this.show([this.datasets[0], dataset]);
  }

  /** One colouring for each dataset; none shows the tags. */
  colour(colourings: (ScaledColouring | undefined)[]): void {
    this.panes.forEach((pane, i) => pane.colour(colourings[i]));
    this.redraw();
  }

  private show(datasets: Dataset[]): void {
    const meshes = datasets.map(({ mesh }) => mesh);
    this.datasets = datasets;
    this.tags = meshes.map((mesh) => tagStyle(mesh, meshes));
    this.panes.forEach((pane, i) => pane.set(datasets[i] && { dataset: datasets[i], tags: this.tags[i] }));
    this.redraw();
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (!this.view) return;
      const cut = this.readCut(this.view);
      const moved = JSON.stringify(cut) !== JSON.stringify(this.cut);
      this.cut = cut;
      for (const pane of this.panes) {
        pane.stale ||= moved;
        pane.draw(this.view, cut, inputById('edges').checked);
      }
    });
  }

  /** The side that faces the viewer is the one removed, so the cut shows from any direction. */
  private readCut(view: Viewpoint): Cut | undefined {
    const [{ value }, slider, whole] = [selectById('cut'), inputById('cut-at'), inputById('whole-cells')];
    slider.disabled = whole.disabled = value === '';
    if (value === '') return undefined;
    const axis = Number(value);
    const at = view.coordinateAt(axis, slider.valueAsNumber);
    const sign = view.axes().toViewer[axis] < 0 ? -1 : 1;
    slider.title = slider.ariaValueText = `${'xyz'[axis]} = ${shortNumber(at, 4)}`;
    return { normal: [0, 0, 0].with(axis, sign) as Vector, at: sign * at, flat: !whole.checked };
  }
}
