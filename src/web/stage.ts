import type { Dataset } from '../mesh/mesh.js';
import { boundingBox, type Vector } from '../render/camera.js';
import { type ScaledColouring, shortNumber } from '../render/colours.js';
import { type Cut, isSolid } from '../render/surface.js';
import { type TagStyle, tagStyle } from '../render/tags.js';
import { byId, inputById, selectById, setChoices } from './dom.js';
import { Pane } from './pane.js';
import { listenForGestures, ZOOM_STEP } from './scene/gestures.js';
import { kindStyle, pointsOfTag, thinnestLayerCell } from './scene/parts.js';
import { Viewpoint } from './scene/viewpoint.js';

const GESTURES = {
  2: 'Drag or use the arrow keys to pan. Scroll or press + and − to zoom, 0 to fit.',
  3: 'Drag or use the arrow keys to turn, with Shift to pan. Scroll or press + and − to zoom, 0 to fit.',
};

function chosenSurface(): number | undefined {
  const { value } = selectById('surface');
  return value === '' ? undefined : Number(value);
}

/** In lengths of a wall cell: enough to show the whole layer above it. */
const LAYER_MARGIN = 5;

/** The two panes, which share one viewpoint, one cut and one set of colours. */
export class Stage {
  /** The input, then the result if there is one. */
  datasets: Dataset[] = [];
  tags: TagStyle[] = [];
  private readonly panes = ['before', 'after'].map((id) => new Pane(byId(id), () => this.redraw()));
  private view?: Viewpoint;
  private part = '';
  private layerCell?: Float64Array;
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
    byId('to-layer').onclick = () => move((view) => view.closeInOn(this.layerCell!, LAYER_MARGIN));
    byId('surface').onchange = () => this.frameSurface();
  }

  /** `sameMesh` tells that only the fields have changed, so the viewpoint and the cut stay. */
  showInput(dataset: Dataset, sameMesh: boolean): void {
    const { dim, points } = dataset.mesh;
    if (!sameMesh) {
      this.view = new Viewpoint(boundingBox(dim, points), dim);
      selectById('cut').value = selectById('surface').value = '';
    }
    byId('cut-controls').hidden = dim === 2;
    byId('gestures').textContent = GESTURES[dim];
    this.show([dataset]);
  }

  showResult(dataset: Dataset): void {
    this.show([this.datasets[0], dataset]);
  }

  /** One colouring for each dataset. Without one, cells show their tags or their kinds. */
  colour(colourings: (ScaledColouring | undefined)[], fill: 'tags' | 'kinds'): void {
    const meshes = this.datasets.map(({ mesh }) => mesh);
    this.tags = meshes.map((mesh) => {
      const tags = tagStyle(mesh, meshes);
      return fill === 'kinds' ? kindStyle(mesh, meshes, tags) : tags;
    });
    this.panes.forEach((pane, i) => pane.colour(this.tags[i], colourings[i]));
    this.redraw();
  }

  private show(datasets: Dataset[]): void {
    this.datasets = datasets;
    this.panes.forEach((pane, i) => pane.set(datasets[i]));
    this.layerCell = datasets.map(({ mesh }) => thinnestLayerCell(mesh)).findLast(Boolean);
    byId('to-layer').hidden = !this.layerCell;
    this.offerSurfaces();
    this.colour([], 'tags');
  }

  /** A wall lies inside its far field, so each tagged surface of a solid can be shown alone. */
  private offerSurfaces(): void {
    const select = selectById('surface');
    const [chosen, labels] = [select.value, new Map<number, string>()];
    for (const { mesh } of this.datasets.filter(({ mesh }) => isSolid(mesh))) {
      for (const tag of new Set(mesh.facets.tags)) labels.set(tag, mesh.facetTagNames?.get(tag) ?? `facet ${tag}`);
    }
    const surfaces = [...labels].sort(([a], [b]) => a - b).map(([tag, label]) => new Option(label, `${tag}`));
    setChoices(select, [new Option('whole mesh', ''), ...surfaces], [chosen]);
    byId('surface-control').hidden = surfaces.length === 0;
    if (select.value !== chosen) this.frameSurface();
  }

  private frameSurface(): void {
    const [tag, { mesh }] = [chosenSurface(), this.datasets[0]];
    const own = this.datasets.map(({ mesh }) => (tag === undefined ? undefined : pointsOfTag(mesh, tag)));
    this.view = new Viewpoint(boundingBox(mesh.dim, own.find((points) => points?.length) ?? mesh.points), mesh.dim);
    this.redraw();
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (!this.view) return;
      const part = { cut: this.readCut(this.view), facetTag: chosenSurface() };
      const moved = JSON.stringify(part) !== this.part;
      this.part = JSON.stringify(part);
      for (const pane of this.panes) {
        pane.stale ||= moved;
        pane.draw(this.view, part, inputById('edges').checked);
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
