import { Type, type Static, type TObject } from '@sinclair/typebox';
import { DEFAULT_LIMITS, type ContextSettings } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { optionFromText } from './option-text.js';
import { describeSchema, kebabCase, plain } from './schema-words.js';
import { teamOf } from '../runtime/team.js';

export type Environment = Record<string, string | undefined>;

export const MEGABYTE = 2 ** 20;

/** How a computation may use the machine. The same in the library, the CLI and the service. */
export const ComputeSettings = Type.Partial(
  Type.Object({
    threads: Type.Integer({
      minimum: 1,
      maximum: 256,
      description:
        'Threads for one computation: by default every core in the CLI, else 1. Results do not depend on it.',
    }),
    maxInputCells: Type.Integer({
      minimum: 1,
      default: DEFAULT_LIMITS.maxInputCells,
      description: 'The most cells that a mesh may have on the way in.',
    }),
    maxOutputCells: Type.Integer({
      minimum: 1,
      default: DEFAULT_LIMITS.maxOutputCells,
      description: 'The most cells that a result may be predicted to have.',
    }),
    maxInflatedMb: Type.Number({
      exclusiveMinimum: 0,
      maximum: 4095,
      description:
        'The most MiB that compressed input may inflate to: by default 2048; in the service, the body limit.',
    }),
  }),
);
export type ComputeSettings = Static<typeof ComputeSettings>;

export const variableName = (setting: string): string =>
  `ANISOMESH_${kebabCase(setting).replaceAll('-', '_').toUpperCase()}`;

/** The settings of a schema that the environment gives. Messages leave the value out, since it may be a secret. */
export function readEnvironment<Settings extends TObject>(
  schema: Settings,
  environment: Environment,
): Partial<Static<Settings>> {
  const settings: Record<string, unknown> = {};
  for (const [name, setting] of Object.entries(plain(schema).properties ?? {})) {
    const text = environment[variableName(name)];
    if (!text) continue;
    try {
      settings[name] = optionFromText(name, setting, [text]);
    } catch {
      throw new InputError('invalid-setting', `${variableName(name)} must be ${describeSchema(setting)}.`);
    }
  }
  return settings;
}

export function contextSettings(settings: ComputeSettings): ContextSettings {
  const {
    threads = 1,
    maxInputCells = DEFAULT_LIMITS.maxInputCells,
    maxOutputCells = DEFAULT_LIMITS.maxOutputCells,
    maxInflatedMb = DEFAULT_LIMITS.maxInflatedBytes / MEGABYTE,
  } = settings;
  return {
    team: teamOf(threads),
    limits: { maxInputCells, maxOutputCells, maxInflatedBytes: Math.ceil(maxInflatedMb * MEGABYTE) },
  };
}
