// The library's option and result types. The schemas give their members and descriptions.
import { compile, type JSONSchema } from 'json-schema-to-typescript';
import ts from 'typescript';
import { answerFormat, SVG } from '../src/operations/answer.js';
import type { Operation } from '../src/operations/operation.js';
import { optionsOf } from '../src/operations/run.js';
import { describeWithDefault, plain, type Schema } from '../src/operations/schema-words.js';
import { ANSWER_MEMBERS, loadOperations, titleOf } from '../src/operations/table.js';

const HEAD = `// Written by \`npm run generate\` from the schemas. Edit those.
import type { FlatDataset, NestedDataset } from './formats/index.js';
import type { Warning } from './runtime/context.js';
`;

const sourceOf = ({ name }: Operation): string => `src/operations/${name}.ts`;

/** The type of the details that an operation returns. It tells which arrays are typed, as no schema does. */
function detailsType(program: ts.Program, operation: Operation): ts.Type {
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(sourceOf(operation))!)!;
  const exported = checker.tryGetMemberInModuleExports(`${operation.name}Operation`, module)!;
  return checker.getTypeArguments(checker.getTypeOfSymbol(exported) as ts.TypeReference)[1];
}

/** The schema as the compiler of types wants it. With `actual`, its arrays are typed wherever those of `actual` are. */
function translate(schema: Schema, checker: ts.TypeChecker, actual?: ts.Type): JSONSchema {
  const { properties, patternProperties, items, anyOf, type, required } = schema;
  const description = describeWithDefault(schema) || undefined;
  const known = actual?.getNonNullableType();
  const className = known?.getSymbol()?.name ?? '';
  if (/^(Float|Int|Uint)\d+Array$/.test(className)) return { description, tsType: className };
  const inner = (part: Schema, partType?: ts.Type): JSONSchema => translate(part, checker, partType);
  // A constant beside a range of numbers, as in "0 or over 1", is no type of its own.
  if (anyOf?.every((variant) => variant.type === 'number')) return { description, type: 'number' };
  if (anyOf) return { description, anyOf: anyOf.map((variant) => inner(variant)) };
  if (Array.isArray(items)) {
    return {
      description,
      type: 'array',
      items: items.map((item) => inner(item)),
      minItems: items.length,
      maxItems: items.length,
    };
  }
  if (items) return { description, type: 'array', items: inner(items, known?.getNumberIndexType()) };
  if (type !== 'object') return { ...schema, description } as JSONSchema;
  const members = Object.entries(properties ?? {}).map(([name, member]): [string, JSONSchema] => {
    const symbol = known?.getProperty(name);
    return [name, inner(member, symbol && checker.getTypeOfSymbol(symbol))];
  });
  const [named] = Object.values(patternProperties ?? {});
  const additionalProperties = named ? inner(named, known?.getStringIndexType()) : false;
  return { description, type, required, properties: Object.fromEntries(members), additionalProperties };
}

async function declare(name: string, description: string, schema: JSONSchema, base?: string): Promise<string> {
  const text = await compile({ ...schema, description }, name, { bannerComment: '', format: false });
  return base ? text.replace(`interface ${name}`, `$& extends ${base}`) : text;
}

/** What the answer has beside the details. */
function withCommonMembers(operation: Operation, details: JSONSchema): JSONSchema {
  const common: Record<string, JSONSchema> = {};
  if (answerFormat(operation) === SVG) common.svg = { type: 'string', description: 'The picture.' };
  if (!details.properties?.report) {
    common.warnings = { tsType: 'Warning[]', description: 'What to know of a result that is still usable.' };
  }
  const required = [...((details.required as string[] | undefined) ?? []), ...Object.keys(common)];
  return { ...details, properties: { ...details.properties, ...common }, required };
}

function datasetBase({ name }: Operation, dataset: string): string | undefined {
  const given = ANSWER_MEMBERS[name];
  if (!given) return undefined;
  const absent = (['mesh', 'fields', 'cellFields'] as const).filter((member) => !given.includes(member));
  return absent.length > 0 ? `Omit<${dataset}, ${absent.map((member) => `'${member}'`).join(' | ')}>` : dataset;
}

async function declarations(program: ts.Program, operation: Operation): Promise<string[]> {
  const [title, checker, call] = [titleOf(operation), program.getTypeChecker(), `\`${operation.name}\``];
  const result = (actual?: ts.Type): JSONSchema =>
    withCommonMembers(operation, translate(plain(operation.details), checker, actual));
  return Promise.all([
    declare(`${title}Options`, `The options of ${call}.`, translate(plain(optionsOf(operation)), checker)),
    declare(
      `${title}Result`,
      `What ${call} gives for plain arrays.`,
      result(),
      datasetBase(operation, 'NestedDataset'),
    ),
    declare(
      `Flat${title}Result`,
      `What ${call} gives if \`mesh.points\` is a typed array.`,
      result(detailsType(program, operation)),
      datasetBase(operation, 'FlatDataset'),
    ),
  ]);
}

export async function libraryTypes(): Promise<string> {
  const operations = await loadOperations();
  const settings = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] };
  const program = ts.createProgram(operations.map(sourceOf), settings);
  const sections = await Promise.all(operations.map((operation) => declarations(program, operation)));
  const text = [HEAD, ...sections.flat()].join('\n');
  // A description of one line needs no comment of three.
  return text.replace(/\/\*\*\n\s*\* (.*)\n\s*\*\//g, '/** $1 */');
}
