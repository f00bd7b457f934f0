// From a result to the bytes of an HTTP answer. This runs on worker threads.
import { gzipSync } from 'node:zlib';
import type * as Fflate from 'fflate';
import { createContext, type Warning } from '../runtime/context.js';
import { InputError, LimitError } from '../errors.js';
import { serialiseJson, type OutputFile } from '../formats/index.js';
import { loadModule } from '../formats/io/unwrap.js';
import { answerFiles, answerFormat, byteCount, holdsWholeAnswer, reportOf } from '../operations/answer.js';
import type { OptionTexts } from '../operations/option-text.js';
import type { Result } from '../operations/run.js';
import { quote } from '../words.js';
import type { Accepts, Reply } from './tasks.js';

/** Proxies commonly allow 4 KiB for all the headers of an answer. */
const MAX_WARNING_HEADER = 3000;
const LEAST_GZIP_BYTES = 1024;
/** Compressing takes a copy of the whole answer. */
const MOST_GZIP_BYTES = 2 ** 30;
/** The zip format has sizes of 32 bits. This leaves room for its headers. */
const MOST_ZIP_BYTES = 2 ** 32 - 2 ** 24;

/** The form of answer that a request names. */
export interface Wish {
  format?: string;
  archive?: string;
}

/** Parts the wish from the options, with which it comes in a query or a form. */
export function splitWish(texts: OptionTexts): { wish: Wish; others: OptionTexts } {
  const wish: Wish = {};
  const others = texts.filter(([name, text]) => {
    if (name !== 'format' && name !== 'archive') return true;
    if (name in wish) throw new InputError('invalid-option', `"${name}" takes one value.`);
    wish[name] = text;
    return false;
  });
  if (wish.archive !== undefined && wish.archive !== 'zip') {
    throw new InputError('invalid-option', `"archive" must be "zip", not ${quote(wish.archive)}.`);
  }
  return { wish, others };
}

const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** As many warnings as fit, as JSON in plain ASCII, and a last one that counts the rest. */
export function warningHeader(warnings: Warning[]): string {
  const shown: Warning[] = [];
  for (const warning of warnings) if (asciiJson([...shown, warning]).length <= MAX_WARNING_HEADER) shown.push(warning);
  const message = `${warnings.length - shown.length} more do not fit this header. With archive=zip, report.json has all.`;
  return asciiJson(shown.length < warnings.length ? [...shown, { code: 'more-warnings', message }] : shown);
}

function zipOf(files: OutputFile[]): OutputFile {
  if (byteCount(files.flatMap(({ chunks }) => chunks)) > MOST_ZIP_BYTES) {
    throw new LimitError('result-too-large', 'An archive holds less than 4 GiB. Ask for a format of one file.');
  }
  const entries = Object.fromEntries(files.map(({ name, chunks }) => [name, Buffer.concat(chunks)]));
  const { zipSync } = loadModule('fflate') as typeof Fflate;
  return { name: 'out.zip', chunks: [zipSync(entries, { level: 1, mtime: new Date(2000, 0) })] };
}

function omitted([, ...others]: OutputFile[]): Warning {
  const names = others.map(({ name }) => name).join(', ');
  return { code: 'files-omitted', message: `This format has several files. Add archive=zip to get ${names} as well.` };
}

export function replyFor(operation: string, computed: Result, wish: Wish, accepts: Accepts): Required<Reply> {
  const format = answerFormat({ name: operation }, wish.format ?? (accepts.npz ? 'npz' : undefined));
  const context = createContext();
  const files = answerFiles(computed, format.name, 'out', context);
  const result = { ...computed, warnings: [...computed.warnings, ...context.warnings] };
  const file = wish.archive
    ? zipOf([...files, { name: 'report.json', chunks: serialiseJson(reportOf(result)) }])
    : files[0];
  const type = wish.archive ? 'application/zip' : format.mediaType;

  const headers: Reply['headers'] = { 'content-type': type };
  const warnings = files.length > 1 && !wish.archive ? [omitted(files), ...result.warnings] : result.warnings;
  if (wish.archive || !holdsWholeAnswer(format.name)) headers['anisomesh-warnings'] = warningHeader(warnings);
  if (file.name !== 'out.json') headers['content-disposition'] = `attachment; filename="${file.name}"`;
  // Binary numbers hardly shrink, so only text is worth the time.
  const bytes = byteCount(file.chunks);
  if (!accepts.gzip || !/^text|json|xml/.test(type) || bytes < LEAST_GZIP_BYTES || bytes > MOST_GZIP_BYTES) {
    return { headers, chunks: file.chunks };
  }
  const chunks = [gzipSync(Buffer.concat(file.chunks), { level: 1 })];
  return { headers: { ...headers, 'content-encoding': 'gzip' }, chunks };
}
