import { expect, test } from 'vitest';
import { devicesOfKind } from '@core/common/devices';
import { Speaker } from '@core/machines/coco/speaker';
import { boot } from '../../support/coco';

/** Flips bits of a port every 447 cycles, which at 894,886 cycles a second is a tone of 1,001 Hz. */
const tone = (setup: string, port: string, bits: string) =>
  ` orcc #$50\n${setup}\nflip lda ${port}\n eora #${bits}\n sta ${port}\n ldb #86\nwait decb\n bne wait\n bra flip`;
const SOUND_ON = ' lda #$3C\n sta $FF23';

function listen(source: string) {
  const { machine, runFrames } = boot(source);
  const [sound] = devicesOfKind(machine.devices(), 'sound');
  runFrames(1);
  sound.take();
  runFrames(30);
  const samples = sound.take();
  if (!samples) return undefined;
  // The first part is left out, in which the output settles about zero.
  const steady = samples.subarray(2000);
  const rises = steady.filter((sample, index) => index > 0 && sample > 0 && steady[index - 1] <= 0).length;
  return { hertz: (rises * sound.samplesPerSecond) / steady.length, peak: Math.max(...steady) };
}

test('the DAC plays a tone at the pitch that its timing gives', () => {
  const heard = listen(tone(SOUND_ON, '$FF20', '$FC'));
  expect(Math.abs(heard!.hertz - 1001)).toBeLessThan(4);
  expect(Math.abs(heard!.peak - 63 / 2)).toBeLessThan(2);
});

test('so does the one-bit speaker, once its line is an output', () => {
  const asOutput = ' lda #$30\n sta $FF23\n lda #$FA\n sta $FF22\n lda #$34\n sta $FF23';
  expect(Math.abs(listen(tone(asOutput, '$FF22', '2'))!.hertz - 1001)).toBeLessThan(4);
  expect(listen(tone('', '$FF22', '2'))).toBeUndefined();
});

test('the DAC is not heard with the sound off, or while a joystick is selected', () => {
  expect(listen(tone('', '$FF20', '$FC'))).toBeUndefined();
  expect(listen(tone(`${SOUND_ON}\n sta $FF01`, '$FF20', '$FC'))).toBeUndefined();
});

test('a write in the middle of a sample counts for the part that follows it', () => {
  const time = { now: 0 };
  const speaker = new Speaker(time);
  speaker.take();
  time.now = 140;
  speaker.set(60, false);
  time.now = 240;
  expect([...speaker.take()!]).toEqual([0, 15, 60]);
});

test('what was played while nobody listened is not heard later', () => {
  const time = { now: 0 };
  const speaker = new Speaker(time);
  speaker.take();
  speaker.ignore();
  time.now = 800;
  speaker.set(60, false);
  time.now = 1600;
  expect(speaker.take()).toBeUndefined();
  time.now = 2400;
  expect(speaker.take()).toBeUndefined();
});
