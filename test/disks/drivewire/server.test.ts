// The protocol, exchange by exchange and then on random streams. The expected bytes are those of the specification
// 4.0.0.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GraphSnapshot } from '@core/common/snapshots';
import { UserError } from '@core/common/user-error';
import { Channels } from '@core/disks/drivewire/channels';
import { DriveMap } from '@core/disks/drivewire/drive-map';
import { DriveWireServer } from '@core/disks/drivewire/server';
import { blankImage, converted, filled, joined, open, sameImage, withBasicSide } from '../../support/disks';
import { served } from '../../support/drivewire';
import { request, sumOf } from '../../support/drivewire-client';
import { bytesOf, noise, NOW } from '../../support/files';

const BASIC = noise(630 * 256, 3);
const SECTOR = noise(256, 7);
const ZEROS = [...filled(256, 0)];
const TIME = [86, 5, 1, 13, 45, 0];
const sectorOf = (image: Uint8Array, lsn: number) => [...image.subarray(lsn * 256, (lsn + 1) * 256)];
const small = () => served({ 'a.dsk': noise(8 * 256), 'b.dsk': noise(8 * 256, 2) });

describe('exchanges', () => {
  test('DWINIT gets version 4, and TIME the clock', () => {
    expect(small().send([0x5a, 1, 0x23])).toEqual([4, ...TIME]);
  });

  test('READEX sends a sector and judges the sum, and a repeat succeeds', () => {
    const { send } = served({ 'a.dsk': BASIC });
    const data = sectorOf(BASIC, 300);
    expect(send(request.readEx(0, 300))).toEqual(data);
    expect(send([0, 0])).toEqual([243]);
    expect(send([0xf2, 0, 0, 1, 44, ...sumOf(data)])).toEqual([...data, 0]);
  });

  test('READ sends the status, the sum and the sector', () => {
    const data = sectorOf(BASIC, 5);
    expect(served({ 'a.dsk': BASIC }).send(request.read(0, 5))).toEqual([0, ...sumOf(data), ...data]);
  });

  test('an empty drive is error 246, whatever the sum', () => {
    const { send } = small();
    expect(send([...request.readEx(2, 0), 9, 9])).toEqual([...ZEROS, 246]);
    expect(send([...request.read(2, 0), ...request.write(2, 0, SECTOR)])).toEqual([246, 246]);
  });

  test.each([
    ['SETTIME', [0x24, ...filled(6, 0x23)]],
    ['GETSTAT and SETSTAT', [0x47, 0x23, 0x23, 0x53, 0x23, 0x23]],
    ['INIT, TERM, NOP and the resets', [0x49, 0x54, 0x00, 0xf8, 0xfe, 0xff]],
    ['SERGETSTAT and SERTERM', [0x44, 0x23, 0x23, 0xc5, 0x23]],
    ['SERSETSTAT with options', [0xc4, 1, 0x28, ...filled(26, 0x23)]],
    ['a write to a window', [0x91, 0x23]],
  ])('%s is passed over whole', (_name, bytes) => {
    expect(small().send([...bytes, 0x23])).toEqual(TIME);
  });

  test('only a served disk can be mounted by name, and none can be made', () => {
    const { send } = served({ '/home/Boot.dsk': BASIC, 'C:\\disks\\Work.dsk': filled(256, 1) });
    expect(send([...request.mount('work.DSK'), ...request.mount('work')])).toEqual([1, 1]);
    expect(send([...request.mount('/etc/passwd'), ...request.mount('../work.dsk'), 1, 0])).toEqual([0, 0, 0]);
    expect(send([0x02, 3, ...bytesOf('new')])).toEqual([0]);
    expect(send([...request.mount('boot'), ...request.mount('boot')])).toEqual([255, 255]);
    expect(send(request.readEx(255, 1))).toEqual(sectorOf(BASIC, 1));
  });

  test('for HDB-DOS, each 630 sectors are a drive', () => {
    const { send } = served({ a: filled(256, 1), b: BASIC }, { isHdbDos: true });
    expect(send(request.readEx(0, 630 + 7))).toEqual(sectorOf(BASIC, 7));
  });
});

describe('images', () => {
  test('a short image reads as zeros and grows, but not past its volume', () => {
    const image = blankImage().slice(0, 40 * 256);
    const { send, stores, log } = served({ 'a.dsk': image });
    expect(send([...request.readEx(0, 500), 0, 0])).toEqual([...ZEROS, 0]);
    expect(send([...request.write(0, 500, SECTOR), ...request.write(0, 0xfffff0, SECTOR)])).toEqual([0, 245]);
    expect(stores[0].size).toBe(501 * 256);
    expect(sectorOf(stores[0].bytes, 500)).toEqual([...SECTOR]);
    expect(log).toEqual(['a.dsk has no sector 16777200 to write to']);
  });

  test.each(['vdk', 'dmk', 'imd', 'sdf'] as const)('a %s image is served without its container', (format) => {
    const raw = blankImage();
    const { send, stores } = served({ a: converted(open(raw), format) });
    expect(send(request.read(0, 0)).slice(3)).toEqual(sectorOf(raw, 0));
    expect(send(request.write(0, 99, SECTOR))).toEqual([0]);
    expect([...open(stores[0].bytes).volume.sectors.sector(99)]).toEqual([...SECTOR]);
  });

  test('an empty file can be formatted, and a file that is no disk is refused', () => {
    const { send, stores } = served({ 'new.dsk': new Uint8Array(0) });
    expect(send(request.write(0, 0, SECTOR))).toEqual([0]);
    expect(sameImage(stores[0].bytes, SECTOR)).toBe(true);
    expect(() => served({ 'notes.txt': bytesOf('Some notes.\n'.repeat(99)) })).toThrow(/notes.txt is not/);
  });

  test('a Disk BASIC disk is served without its header, and from its start if an OS-9 disk follows', () => {
    const basic = withBasicSide(filled(630 * 256, 0xff));
    const { send } = served({ jvc: joined(Uint8Array.of(18, 1), basic), hdb: joined(basic, blankImage()) });
    for (const drive of [0, 1]) expect(send(request.read(drive, 324)).slice(3)).toEqual(sectorOf(basic, 324));
  });

  test('a volume that the client has made can be written to its end', () => {
    const { send } = served({ 'new.dsk': new Uint8Array(0) });
    const image = blankImage({ totalSectors: 170_000 }, 'raw', false);
    for (let lsn = 0; lsn < 120; lsn++)
      send(
        request.write(
          0,
          lsn,
          Uint8Array.from(ZEROS, (_, at) => image[lsn * 256 + at]),
        ),
      );
    expect(send([...request.write(0, 169_999, SECTOR), ...request.write(0, 170_000, SECTOR)])).toEqual([0, 245]);
  });

  test('a write that cannot be stored is error 245, and is told once', () => {
    const { send, stores, log } = small();
    stores[0].commit = () => {
      throw new UserError('the host disk is full');
    };
    expect(send([...request.write(0, 1, SECTOR), ...request.write(0, 1, SECTOR)])).toEqual([245, 245]);
    expect(log).toEqual(['the host disk is full']);
  });
});

describe('two clients', () => {
  test('the first to write has the image until it leaves', () => {
    const first = small();
    const second = first.connect();
    expect(first.send(request.write(0, 1, SECTOR))).toEqual([0]);
    expect(second.send([...request.write(0, 2, SECTOR), ...request.write(1, 2, SECTOR)])).toEqual([242, 0]);
    first.disconnect();
    expect(second.send(request.write(0, 2, SECTOR))).toEqual([0]);
  });

  test('one that read before the other wrote must start again', () => {
    const first = small();
    const second = first.connect();
    second.send(request.read(0, 1));
    first.send(request.write(0, 1, SECTOR));
    first.disconnect();
    expect(second.send(request.write(0, 2, SECTOR))).toEqual([242]);
    expect(second.send([0x5a, 1, ...request.write(0, 2, SECTOR)])).toEqual([4, 0]);
  });
});

describe('random streams', () => {
  const drive = fc.nat(2);
  const lsn = fc.nat(7);
  const data = fc.nat().map((seed) => noise(256, seed));
  const step = fc.oneof(
    fc.record({ kind: fc.constant('read' as const), drive, lsn, spoil: fc.nat(1) }),
    fc.record({ kind: fc.constant('write' as const), drive, lsn, data, spoil: fc.option(fc.nat(257)) }),
    fc.record({ kind: fc.constantFrom('time' as const, 'noise' as const) }),
  );

  test('the answers and the disks are those of a model, however the stream is cut and whichever sums are spoiled', () => {
    const cuts = fc.array(fc.integer({ min: 1, max: 600 }), { minLength: 1 });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 20 }), cuts, (steps, lengths) => {
        const { send, stores } = small();
        const model = stores.map(({ bytes }) => bytes.slice());
        const stream: number[] = [];
        const expected: number[] = [];
        for (const each of steps) {
          if (each.kind === 'read') {
            const image = model.at(each.drive);
            const bytes = image ? sectorOf(image, each.lsn) : ZEROS;
            const [high, low] = sumOf(bytes);
            stream.push(...request.readEx(each.drive, each.lsn), high, low ^ each.spoil);
            expected.push(...bytes, image ? 243 * each.spoil : 246);
          } else if (each.kind === 'write') {
            const bytes = request.write(each.drive, each.lsn, each.data);
            if (each.spoil === null) model.at(each.drive)?.set(each.data, each.lsn * 256);
            else bytes[5 + each.spoil] ^= 0x10;
            stream.push(...bytes);
            if (each.spoil === null) expected.push(each.drive < 2 ? 0 : 246);
            else expected.push(243);
          } else if (each.kind === 'time') {
            stream.push(0x23);
            expected.push(...TIME);
          } else stream.push(0x07, 0xe6, 0xaa);
        }
        const answers: number[] = [];
        for (let turn = 0; stream.length > 0; turn++)
          answers.push(...send(stream.splice(0, lengths[turn % lengths.length])));
        expect(answers).toEqual(expected);
        expect(stores.every(({ bytes }, index) => sameImage(bytes, model[index]))).toBe(true);
      }),
    );
  });

  test('after any noise, a silence brings the server back in step', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 2000, size: 'max' }), (bytes) => {
        const { send } = small();
        send([...bytes]);
        expect(send([0x23], 251)).toEqual(TIME);
      }),
    );
  });

  test('half a write is dropped after 250 ms, and not before', () => {
    const bytes = request.write(0, 3, filled(256, 0x07));
    fc.assert(
      fc.property(fc.integer({ min: 1, max: bytes.length - 1 }), fc.constantFrom(250, 251), (cut, silence) => {
        const { send, stores } = small();
        send(bytes.slice(0, cut));
        expect(send(bytes.slice(cut), silence)).toEqual(silence > 250 ? [] : [0]);
        expect(sectorOf(stores[0].bytes, 3).every((byte) => byte === 0x07)).toBe(silence <= 250);
      }),
    );
  });

  test('a snapshot at any byte holds the whole state', () => {
    const bytes = [...request.open(2), ...request.say(2, 'dw disk eject 1\r'), 0x43, 0x63, 2, 9];
    bytes.push(...request.readEx(1, 0), 0, 0, ...request.write(0, 1, SECTOR), ...request.mount('b'));
    fc.assert(
      fc.property(fc.nat(bytes.length), fc.uint8Array(), (cut, other) => {
        const { send, server, stores } = bareServer();
        send(bytes.slice(0, cut));
        const snapshot = new GraphSnapshot({ server, stores }, () => false);
        const first = send(bytes.slice(cut));
        send([...other]);
        snapshot.restore();
        expect(send(bytes.slice(cut))).toEqual(first);
      }),
    );
  });

  test('memory stays bounded under endless noise, commands and typing', () => {
    const { send, server, channels } = bareServer();
    send([...noise(300_000, 5), ...filled(300, 0), 0xff]);
    send(request.say(1, `dw ${'x'.repeat(100_000)}`));
    for (let count = 0; count < 10; count++) channels.type('n1', filled(50_000, 0x41));
    expect(JSON.stringify(server, (_key, value) => (value instanceof Map ? [...value] : value)).length).toBeLessThan(
      // JSON takes three characters for each of the 64K that may wait.
      3 * 65_536 + 20_000,
    );
  });
});

/** A server with no hub, whose closures would hide it from a snapshot. */
function bareServer() {
  const stores = [noise(2048), noise(2048, 2)];
  const channels = new Channels({ outputKind: () => 'raw', inputKind: () => 'raw', write: () => undefined });
  const drives = new DriveMap({
    disks: ['a', 'b'].map((name) => ({ name, isWriteProtected: false })),
    read: (place, lsn) => stores[place].slice(lsn * 256, (lsn + 1) * 256),
    write: (place, lsn, bytes) => {
      stores[place].set(bytes, (lsn % 8) * 256);
      return true;
    },
  });
  const server = new DriveWireServer(drives, channels, () => NOW);
  return { server, channels, stores, send: (bytes: number[]) => [...server.receive(Uint8Array.from(bytes))] };
}
