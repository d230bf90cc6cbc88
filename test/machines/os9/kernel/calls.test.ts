// Every system call, against what OS-9's manuals and sources say of it. An outcome lists just the registers that a call
// has changed, so each case also shows that the others survive.
import { describe, expect, test } from 'vitest';
import { REQUEST_NAMES } from '@core/formats/os9/requests';
import { STEP_REQUEST } from '@core/machines/os9/system/modules';
import { System, type Cases } from '@test/system-calls';
import { FILE_CASES } from './calls/file-cases';
import { LEVEL_TWO_CASES } from './calls/level-two-cases';
import { MODULE_CASES } from './calls/module-cases';
import { PATH_CASES } from './calls/path-cases';
import { PROCESS_CASES } from './calls/process-cases';
import { UTILITY_CASES } from './calls/utility-cases';

const CASES: Cases = {
  ...MODULE_CASES,
  ...PROCESS_CASES,
  ...UTILITY_CASES,
  ...LEVEL_TWO_CASES,
  ...FILE_CASES,
  ...PATH_CASES,
};

describe.each(Object.entries(CASES))('%s', (request, cases) => {
  test.each(Object.entries(cases))('%s', (_, run) => {
    const system = new System();
    run(system);
    expect(system.made).toContain(request);
  });
});

test('every call that the kernel dispatches has a case', () => {
  const { first } = new System();
  const isDispatched = (code: number) => first.call(code).error !== 208;
  const untested = Array.from({ length: 256 }, (_, code) => code).filter((code) => {
    const name = REQUEST_NAMES.get(code);
    const hasCase = name !== undefined && Object.keys(CASES[name] ?? {}).length > 0;
    return !hasCase && code !== STEP_REQUEST && isDispatched(code);
  });
  expect(untested.map((code) => REQUEST_NAMES.get(code) ?? code)).toEqual([]);
});

test('an unknown code is reported once, and an optional call, which programs probe for, not at all', () => {
  const system = new System();
  const { first } = system;
  first.cpu.pc += 3;
  expect([first.call('F$SSpd'), first.call(0x7f), first.call(0x7f)]).toEqual(Array(3).fill({ error: 208 }));
  expect(system.written('error')).toBe('ferrite: unknown system call $7F at first+$000D\n');
});

test('success sets Z and failure clears it, and both clear N and V', () => {
  const { first } = new System();
  first.call('F$ID');
  expect(first.cpu.cc).toBe(0xf4);
  first.call('F$Wait');
  expect(first.cpu.cc).toBe(0xf1);
  first.fork();
  first.call('F$Wait');
  first.cpu.cc = 0xff;
  first.process.signal = 1;
  first.retry();
  expect(first.cpu.cc).toBe(0xf4);
});
