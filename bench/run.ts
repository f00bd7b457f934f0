// npm run bench [-- topic [its arguments...]]. Without a topic, runs them all.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

const topics = readdirSync(import.meta.dirname).flatMap((file) =>
  file.endsWith('.ts') && file !== 'run.ts' ? [file.slice(0, -3)] : [],
);
const [topic, ...rest] = process.argv.slice(2);
if (topic !== undefined && !topics.includes(topic)) {
  console.error(`There is no benchmark "${topic}". Choose from: ${topics.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of topic ? [topic] : topics) {
  console.log(`\n## ${name}\n`);
  execFileSync(process.execPath, ['--import', 'tsx', join(import.meta.dirname, `${name}.ts`), ...rest], {
    stdio: 'inherit',
  });
}
