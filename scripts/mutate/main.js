// Mutation testing: it shows whether the tests would notice a fault, by putting small faults in, one at a time.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { findMutations } from './mutations.js';
import { Runner } from './runner.js';

const HELP = `Usage: npm run mutate -- [options] FOLDER-OR-FILE...

Makes a seeded sample of one-line changes, runs the folder's tests against each, and lists those that no test caught.
The working tree is not changed. The status is 1 if too few were caught.

  --count N      how many changes to try in each folder (60)
  --seed N       which sample to take (1)
  --at-least N   the percentage that must be caught (85)
  --tests PATH   use the tests whose paths start so, instead of those that mirror the folder; may be repeated

Example: npm run mutate -- native-free-core/toolchains/os9/link native-free-core/debugger`;

const CORE = 'native-free-core/';
const CPU = `${CORE}chips/m6809`;
/** Tests that belong to a folder without bearing its name. */
const MORE_TESTS = {
  'test/toolchains/os9/link': ['test/toolchains/os9/original-tools'],
  'test/machines/os9/kernel': ['test/machines/os9/shell'],
  'test/disks': ['test/disks'],
};

const toPosix = (file) => file.replaceAll(path.sep, '/');

function filesUnder(target) {
  if (fs.statSync(target).isFile()) return [target];
  return fs.readdirSync(target, { recursive: true }).map((name) => `${target}/${toPosix(name)}`);
}

/** Tests mirror the core's folders. A folder or file with no tests of its own has those of the folder above it. */
function testsFor(target) {
  const tests = filesUnder('test').filter((file) => file.endsWith('.test.ts'));
  let prefix = `test/${target.replace(CORE, '').replace(/^main\//, '')}`;
  while (!tests.some((file) => file.startsWith(prefix))) prefix = path.posix.dirname(prefix);
  const more = Object.entries(MORE_TESTS).find(([folder]) => prefix.startsWith(folder));
  return [prefix, ...(more?.[1] ?? [])];
}

function mutantsOf(target) {
  const sources = filesUnder(target).filter((file) => file.endsWith('.ts') && !file.endsWith('.generated.ts'));
  return sources.sort().flatMap((file) => {
    const text = fs.readFileSync(file, 'utf8');
    return findMutations(file, text, file.startsWith(`${CPU}/generator/`)).map((change) => ({ file, text, ...change }));
  });
}

function sampleOf(mutants, count, seed) {
  const length = Math.min(count, mutants.length);
  const subset = fc.noBias(fc.subarray(mutants, { minLength: length, maxLength: length }));
  return fc.sample(subset, { seed, numRuns: 1 })[0];
}

function describe({ file, text, start, end, replacement }) {
  const before = text.slice(0, start).split('\n');
  const line = `${before.at(-1)}«${text.slice(start, end)} → ${replacement}»${text.slice(end).split('\n')[0]}`;
  return `${file}:${before.length}  ${line.trim()}`;
}

/**
 * Returns the percentage caught. A change that keeps the code from loading says nothing of the tests, and is not
 * counted.
 */
async function measure(target, options) {
  const all = mutantsOf(target);
  const runner = new Runner();
  const tally = { caught: 0, hung: 0, survived: 0, unloadable: 0 };
  try {
    await runner.start(options.tests ?? testsFor(target), target.startsWith(CPU));
    for (const mutant of sampleOf(all, Number(options.count), Number(options.seed))) {
      const { file, text, start, end, replacement } = mutant;
      const outcome = await runner.judge(path.resolve(file), text.slice(0, start) + replacement + text.slice(end));
      tally[outcome]++;
      if (outcome === 'survived') console.log(`survived  ${describe(mutant)}`);
    }
  } finally {
    await runner.close();
  }
  const caught = tally.caught + tally.hung;
  const counted = caught + tally.survived;
  const percentage = (100 * caught) / counted;
  console.log(
    `${target}: ${caught} of ${counted} caught (${percentage.toFixed(0)}%), ${tally.hung} of them as hangs; ` +
      `${tally.unloadable} did not load; seed ${options.seed}, from ${all.length} possible changes`,
  );
  return percentage;
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      count: { type: 'string', default: '60' },
      seed: { type: 'string', default: '1' },
      'at-least': { type: 'string', default: '85' },
      tests: { type: 'string', multiple: true },
      help: { type: 'boolean' },
    },
  });
  if (values.help || positionals.length === 0) {
    console.log(HELP);
    return values.help ? 0 : 2;
  }
  for (const name of ['count', 'seed', 'at-least'])
    if (!/^\d+$/.test(values[name])) throw new Error(`--${name} needs a whole number, not "${values[name]}"`);
  let status = 0;
  for (const given of positionals) {
    const place = [given, CORE + given].find((candidate) => fs.existsSync(candidate));
    if (place === undefined) throw new Error(`${given}: no such folder or file`);
    const percentage = await measure(toPosix(path.relative('.', place)), values);
    if (!(percentage >= Number(values['at-least']))) status = 1;
  }
  return status;
}

process.exitCode = await main().catch((error) => {
  console.error(`mutate: ${error.message}`);
  return 2;
});
