// The reference text is held against the tools' own tables, so that nothing can be added to a language without its
// entry.
import { expect, test } from 'vitest';
import { operationsOf } from '@core/chips/m6809/instructions';
import { Request } from '@core/formats/os9/requests';
import { LANGUAGES } from '@core/targets/languages';
import { BUILT_INS } from '@core/toolchains/elliott/gpm/built-ins';
import { FORMS } from '@core/toolchains/elliott/lowl/forms';
import { ABSOLUTE_DIRECTIVES } from '@core/toolchains/os9/asm/absolute/directives';
import { RMA_DIRECTIVES } from '@core/toolchains/os9/asm/rma/directives';
import { GRAMMAR } from '@core/toolchains/umasm/grammar';

function documented(language: string, ...titles: string[]) {
  const sections = LANGUAGES.find(({ name }) => name === language)?.reference ?? [];
  const entries = sections.filter(({ title }) => titles.includes(title)).flatMap((section) => section.entries);
  return new Set(entries.filter(({ heading, text }) => heading && text?.[0]).map(({ name }) => name));
}

test('the 6809 directives with an entry are those that an assembler accepts', () => {
  // The absolute assembler knows these of lwasm's only in order to refuse them.
  const refused = [ABSOLUTE_DIRECTIVES.section, ABSOLUTE_DIRECTIVES.ifpragma];
  const absolute = Object.keys(ABSOLUTE_DIRECTIVES).filter((name) => !refused.includes(ABSOLUTE_DIRECTIVES[name]));
  // RMA's table has `endsect` by its shortest spelling, and `=` is no word that could be looked up.
  const accepted = [...absolute, ...Object.keys(RMA_DIRECTIVES), 'endsect'].filter((name) => name !== '=');
  expect(documented('6809 assembly', 'Directives')).toEqual(new Set(accepted));
});

test('a directive that is called the same as another is the same to the assembler', () => {
  const entries = LANGUAGES.flatMap(({ reference }) => reference).flatMap((section) => section.entries);
  const synonyms = entries.flatMap(({ name, text }) => {
    const primary = /^The same as (\w+), in a mod/.exec(text?.[0] ?? '')?.[1];
    return primary ? [{ name, primary }] : [];
  });
  expect(synonyms).toContainEqual({ name: 'endif', primary: 'endc' });
  for (const { name, primary } of synonyms) expect(ABSOLUTE_DIRECTIVES[name], name).toBe(ABSOLUTE_DIRECTIVES[primary]);
});

test('every instruction and every system call has an entry', () => {
  expect(documented('6809 assembly', 'Instructions')).toEqual(new Set(operationsOf('6309').keys()));
  expect(documented('6809 assembly', 'System calls')).toEqual(new Set(Object.keys(Request)));
});

test("every directive in UMASM's grammar has an entry", () => {
  expect(documented('UMASM', 'Directives')).toEqual(new Set(GRAMMAR.match(/\.[a-z]+/g)));
});

test('every built-in macro of the GPM and every LOWL statement has an entry', () => {
  expect(documented('GPM', 'Built-in macros')).toEqual(new Set(Object.keys(BUILT_INS)));
  expect(documented('LOWL', 'Statements', 'Extensions')).toEqual(new Set(FORMS.keys()));
});

test.each(LANGUAGES)('no section of the reference for $name has a name twice', ({ reference }) => {
  for (const { entries } of reference) {
    const names = entries.map(({ name }) => name);
    expect(names).toEqual([...new Set(names)]);
  }
});
