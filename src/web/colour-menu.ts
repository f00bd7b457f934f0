import type { Dataset } from '../mesh/mesh.js';
import { type Colouring, colourScale, fieldColouring, type ScaledColouring } from '../render/colours.js';
import { isSolid } from '../render/surface.js';
import type { MeasureDescription } from '../scoring/catalogue.js';
import type { Activity } from './activity.js';
import type { Client } from './client.js';
import { byId, element, inputById, optionGroup, selectById, setChoices, splitChoice } from './dom.js';
import { greyNotes, histograms, keyList } from './legend.js';
import { readableName } from './names.js';
import type { Options } from './request.js';
import type { Stage } from './stage.js';

const TAGS = 'tags:';
const KINDS = 'kinds:';

/** Colours both panes by tags, a field or a measure, on one scale, and keeps the legend in step. */
export class ColourMenu {
  private readonly select = selectById('colour');
  private readonly log = inputById('log');
  /** Counts refreshes, so that one that was overtaken leaves the menu alone. */
  private turn = 0;
  private catalogue: MeasureDescription[] = [];
  /** The `field` or `metric` option that measures are taken for. */
  private subject: Options = {};
  private shown: { choice: string; colourings: (Colouring | undefined)[] } = { choice: TAGS, colourings: [] };

  constructor(
    private readonly stage: Stage,
    private readonly client: Client,
    private readonly activity: Activity,
  ) {
    this.select.onchange = () => void this.refresh();
    this.log.onchange = () => this.paint(this.log.checked ? 'log' : 'linear');
  }

  async loadCatalogue(): Promise<void> {
    if (this.catalogue.length === 0) this.catalogue = await this.client.listMeasures();
  }

  /** Lists what the input can be coloured by. A measure or the kinds stay chosen; otherwise the subject's field is shown. */
  offer(subject: Options): Promise<void> {
    const { mesh, fields, cellFields } = this.stage.datasets[0];
    const named = (kind: string, names: Iterable<string>): HTMLOptionElement[] =>
      Array.from(names, (name) => new Option(readableName(name), `${kind}:${name}`));
    const measures = this.catalogue.filter(
      ({ cells, needs }) =>
        mesh.cells.kinds.length > 0 &&
        (cells !== 'tetrahedra' || isSolid(mesh)) &&
        needs.every((need) => need in subject),
    );
    const groups = [...new Set(measures.map(({ group }) => group))].flatMap((title) => {
      const names = measures.filter(({ group }) => group === title).map(({ name }) => name);
      return optionGroup(title, named('measure', names));
    });
    const name = subject.field ?? subject.metric;
    const kept = /^(measure|kinds):/.test(this.select.value) ? [this.select.value] : [];
    setChoices(
      this.select,
      [
        new Option('Tags', TAGS),
        new Option('Cell kinds and layers', KINDS),
        ...optionGroup('Fields', named('vertex', fields.keys())),
        ...optionGroup('Cell fields', named('cell', cellFields.keys())),
        ...groups,
      ],
      [...kept, `vertex:${name}`, `cell:${name}`],
    );
    this.subject = subject;
    return this.refresh();
  }

  /** Call when the stage has other datasets. */
  reset(): void {
    this.shown = { choice: TAGS, colourings: [] };
    this.paint('auto');
  }

  refresh(): Promise<void> {
    const choice = this.select.value;
    const [kind, name] = splitChoice(choice);
    const turn = ++this.turn;
    return this.activity.run('colour', `The mesh cannot be coloured by ${name}.`, async (signal, onProgress) => {
      const colourings: (Colouring | undefined)[] = [];
      try {
        if (kind === 'measure') onProgress(`Computing ${name}`);
        for (const dataset of this.stage.datasets) {
          const colouring = this.colouringOf(dataset, kind, name, signal);
          colourings.push(await this.client.notingWait(`Computing ${name}`, onProgress, colouring));
        }
        signal.throwIfAborted();
      } catch (error) {
        if (turn === this.turn) this.select.value = this.shown.choice;
        throw error;
      }
      this.shown = { choice, colourings };
      this.paint('auto');
    });
  }

  private async colouringOf(
    dataset: Dataset,
    kind: string,
    name: string,
    signal: AbortSignal,
  ): Promise<Colouring | undefined> {
    if (kind === 'measure')
      return { name, at: 'cell', values: await this.client.measure(dataset, name, this.subject, signal) };
    const at = kind === 'cell' ? 'cell' : 'vertex';
    const field =
      kind === 'tags' || kind === 'kinds' ? undefined : (at === 'cell' ? dataset.cellFields : dataset.fields).get(name);
    return field && fieldColouring(name, at, field);
  }

  private paint(wanted: 'auto' | 'linear' | 'log'): void {
    const { choice, colourings } = this.shown;
    const present = colourings.filter((colouring) => colouring !== undefined);
    this.log.disabled = colourScale(present, { scale: 'linear' }).max <= 0;
    const scale = colourScale(present, { scale: wanted });
    const scaled = colourings.map((colouring): ScaledColouring | undefined => colouring && { ...colouring, scale });
    this.log.checked = scale.log;
    this.stage.colour(scaled, choice === KINDS ? 'kinds' : 'tags');

    const measure = this.catalogue.find(({ name }) => choice === `measure:${name}`);
    const meaning = measure ? `${measure.description.replaceAll('`', '')} The ${measure.better}, the better.` : '';
    const keys = this.stage.tags.flatMap(({ areaKeys, lineKeys }) => [
      ...(present.length ? [] : areaKeys),
      ...lineKeys,
    ]);
    byId('legend-title').textContent = readableName(present[0]?.name ?? (choice === KINDS ? 'Cell kinds' : 'Tags'));
    byId('legend').replaceChildren(
      ...(meaning ? [element('p', { className: 'hint' }, meaning)] : []),
      ...histograms(scaled),
      ...greyNotes(scaled, measure?.cells),
      keys.length + present.length > 0 ? keyList(keys) : element('p', { className: 'hint' }, 'This mesh has none.'),
    );
  }
}
