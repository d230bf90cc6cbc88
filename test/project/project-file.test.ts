import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { hasErrors } from '@core/common/diagnostics';
import { parseProjectFile, projectSchema } from '@core/project/project-file';
import { MACHINE_PROFILES } from '@core/targets/targets';
import { messages } from '@test/assembling';
import { bytesOf } from '@test/files';
import { soup } from '@test/fuzzing';

const parse = (text: string) => parseProjectFile(bytesOf(text), 'ferrite.json', MACHINE_PROFILES);

test('the published schema is the one that is checked', async () => {
  const schema = `${JSON.stringify(z.toJSONSchema(projectSchema(MACHINE_PROFILES)), undefined, 2)}\n`;
  await expect(schema).toMatchFileSnapshot('../../docs/ferrite.schema.json');
});

test('comments and trailing commas are allowed', () => {
  expect(parse('{ // mine\r "version": 1, "sources": ["a.a",], }').project).toEqual({ version: 1, sources: ['a.a'] });
});

test.each([
  ['{"version": 1,\n "sorces": []}', /ferrite\.json:2:2: error: there is no setting "sorces"/],
  ['{"version": 1, "sources": [7]}', /1:28: error: sources\.0/],
  ['{"sources": ["a.a"]}', /add "version": 1/],
  ['{"version": 2}', /newer Ferrite/],
  ['{"version" 1}', /not JSON: colon expected/],
  ['['.repeat(100_000), /nests more than 32 deep/],
])('a mistake is explained (%#)', (text, message) => {
  expect(messages(parse(text))).toMatch(message);
});

test('any text gives a project or an error', () => {
  const words = [
    '{',
    '}',
    '[',
    ']',
    ':',
    ',',
    '"version": 1,',
    '"sources": ["a.c"]',
    '"mounts"',
    '"__proto__"',
    '"',
    '1',
    'null',
    '//',
    '/*',
    '\n',
  ];
  fc.assert(
    fc.property(soup(words, 12), fc.boolean(), (text, isInside) => {
      const { project, diagnostics } = parseProjectFile(
        bytesOf(isInside ? `{"version": 1,${text}}` : text),
        'ferrite.json',
        MACHINE_PROFILES,
      );
      expect(project === undefined).toBe(hasErrors(diagnostics));
    }),
    { numRuns: 2000 },
  );
});
