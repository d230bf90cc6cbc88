// Every kind of source, as people really save it, gives the same program.
import fs from 'node:fs';
import { expect } from 'vitest';
import { Files } from '@main/platform/files';
import { planFor } from '@main/session/find-project';
import { buildPlan } from '@main/session/plan';
import { ROOT } from '../support/command';
import { test } from '../support/sandboxed';

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const WAYS: Record<string, (text: string) => string | Buffer> = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  'UTF-16, high byte first': (text) => utf16(text).swap16(),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a final Ctrl-Z': (text) => `${text}\x1a`,
  tabs: (text) => text.replace(/^ {2,}/gm, '\t'),
  'no last newline': (text) => text.trimEnd(),
};
/** Each with a comment in it that is not ASCII. */
const SOURCES = {
  'greet/greet.a': '* é\n',
  'hello/hello.asm': '* é\n',
  'c-queens/queens.c': '/* é */\n',
  'um-hello/hello.ums': '# é\n',
  'sir-squares/squares.sir': '(é)\n[P] £AB\n',
  'gpm-for/verses.gpm': 'é\n',
  'lowl-words/reverse.lwl': " NB 'é'\n",
};

async function built(file: string) {
  const files = new Files();
  const { diagnostics, program, text } = await buildPlan(
    { ...(await planFor(file, files, '.')), name: 'p', moduleName: 'p' },
    files,
  );
  return { diagnostics, result: program?.bytes ?? text?.trimEnd() };
}

test.for(Object.entries(SOURCES))('%s', async ([example, comment], { sandbox }) => {
  const text = comment + fs.readFileSync(`${ROOT}/examples/${example}`, 'utf8');
  const name = example.split('/')[1];
  const clean = await built(sandbox.write(name, text));
  expect(clean).toEqual({ diagnostics: [], result: expect.anything() });
  for (const [way, save] of Object.entries(WAYS))
    expect(await built(sandbox.write(`${way} é/${name.toUpperCase()}`, save(text))), way).toEqual(clean);
});

test('ferrite.json', async ({ sandbox }) => {
  sandbox.write('é.ums', 'halt');
  const text = '{\n  "version": 1,\n  "sources": ["é.ums"]\n}\n';
  for (const [way, save] of Object.entries(WAYS))
    expect(await built(sandbox.write('FERRITE.JSON', save(text))), way).toEqual({
      diagnostics: [],
      result: Uint8Array.of(0x70, 0, 0, 0),
    });
});
