// DriveWire gives a Color Computer disks, the time, a printer and serial channels over one cable. The computer is the
// client: it asks, and the server answers.
//
//   protocol.ts    the wire format                           channels.ts   the virtual channels and the printer
//   server.ts      (this file) bytes in, bytes out           terminal.ts   the host's end of each of those
//   drive-map.ts   which disk is in which drive              commands.ts   the `dw` command
//   hub.ts         several clients on one set of images      image-disk.ts an image of any file system
//
// A server has no socket, timer or file, and all its state is in plain fields. So the same one serves a cable, a TCP
// connection, and the ports of Ferrite's own machine, where it goes back in time with all the rest.
import { concatBytes, fieldBytes, latin1Text, readField } from '../../common/bytes';
import type { Channels } from './channels';
import { answerCommand } from './commands';
import type { DriveMap, SectorAddress } from './drive-map';
import {
  checksum,
  isFastWrite,
  isWholeRequest,
  MAX_REQUEST_BYTES,
  Opcode,
  SectorRequest,
  SetStat,
  Status,
  SUM_BYTES,
  TIMEOUT_MILLISECONDS,
} from './protocol';

/** NitrOS-9 polls the channels only if the server gives this version. */
const SERVER_VERSION = 4;
const FIRST_YEAR = 1900;

function addressIn(request: Uint8Array): SectorAddress {
  return { drive: readField(request, SectorRequest.drive), lsn: readField(request, SectorRequest.lsn) };
}

function timeBytes(time: Date): Uint8Array {
  const day = [time.getFullYear() - FIRST_YEAR, time.getMonth() + 1, time.getDate()];
  return Uint8Array.of(...day, time.getHours(), time.getMinutes(), time.getSeconds());
}

export class DriveWireServer {
  /** The first `length` bytes are what has come of the present request. */
  private readonly request = new Uint8Array(MAX_REQUEST_BYTES);
  private length = 0;
  /** The sector of a READEX has been sent, and the next bytes are the client's sum of it. */
  private sent: { sum: number; status: number } | undefined = undefined;

  constructor(
    private readonly drives: DriveMap,
    private readonly channels: Channels,
    private readonly now: () => Date,
    private readonly onClientStart?: () => void,
  ) {}

  /**
   * Takes the next bytes from the client, however they are split, and returns all that is to be sent back. `silence` is
   * for how many milliseconds a serial line was quiet before them. An emulator may be paused in the middle of a
   * request, so other links give none.
   */
  receive(bytes: Uint8Array, silence = 0): Uint8Array {
    if (silence > TIMEOUT_MILLISECONDS) this.abandonRequest();
    const answers: Uint8Array[] = [];
    for (const byte of bytes) {
      this.request[this.length] = byte;
      this.length++;
      const isWhole = this.sent ? this.length === SUM_BYTES : isWholeRequest(this.request, this.length);
      if (!isWhole) continue;
      const request = this.request.subarray(0, this.length);
      const { sent } = this;
      this.abandonRequest();
      const answer = sent ? Uint8Array.of(statusOfRead(sent, request)) : this.answer(request);
      if (answer) answers.push(answer);
    }
    return concatBytes(answers);
  }

  /** Goes back to awaiting an opcode. */
  abandonRequest(): void {
    this.length = 0;
    this.sent = undefined;
  }

  private answer(request: Uint8Array): Uint8Array | undefined {
    switch (request[0]) {
      case Opcode.readEx:
      case Opcode.rereadEx: {
        const { status, bytes } = this.drives.read(addressIn(request));
        this.sent = { sum: checksum(bytes), status };
        return bytes;
      }
      case Opcode.read:
      case Opcode.reread: {
        const { status, bytes } = this.drives.read(addressIn(request));
        const sum = checksum(bytes);
        return status === Status.good ? Uint8Array.of(status, sum >> 8, sum & 0xff, ...bytes) : Uint8Array.of(status);
      }
      case Opcode.write:
      case Opcode.rewrite: {
        const bytes = fieldBytes(request, SectorRequest.data).slice();
        const isIntact = checksum(bytes) === readField(request, SectorRequest.sum);
        return Uint8Array.of(isIntact ? this.drives.write(addressIn(request), bytes) : Status.checksum);
      }
      case Opcode.mount:
        return Uint8Array.of(this.drives.mount(latin1Text(request.subarray(2))));
      case Opcode.create:
        // A client may not make files on the host.
        return Uint8Array.of(0);
      case Opcode.time:
        return timeBytes(this.now());
      case Opcode.dwInit:
        // The client's driver has just started, and so has nothing open.
        this.channels.closeAll();
        this.onClientStart?.();
        return Uint8Array.of(SERVER_VERSION);
      case Opcode.serRead:
        return Uint8Array.from(this.channels.poll());
      case Opcode.serReadM:
        return this.channels.fetch(request[1], request[2]);
      default:
        this.obey(request);
        return undefined;
    }
  }

  /** Acts on a request that gets no answer. Many are mere notices, and a machine that is switched on sends noise. */
  private obey(request: Uint8Array): void {
    const { channels } = this;
    const [opcode, channel] = request;
    switch (opcode) {
      case Opcode.reset1:
      case Opcode.reset2:
      case Opcode.reset3:
        return channels.closeAll();
      case Opcode.print:
        return channels.print(request.subarray(1));
      case Opcode.serInit:
        return channels.attach(channel);
      case Opcode.serTerm:
        return channels.detach(channel);
      case Opcode.serSetStat:
        return this.setStat(channel, request[2], request.subarray(3));
      case Opcode.serWrite:
        return this.writeChannel(channel, request.subarray(2));
      case Opcode.serWriteM:
        return this.writeChannel(channel, request.subarray(3));
      default:
        if (isFastWrite(opcode)) this.writeChannel(opcode - Opcode.fastWrite, request.subarray(1));
    }
  }

  private setStat(channel: number, code: number, options: Uint8Array): void {
    if (code === SetStat.open) this.channels.openPath(channel);
    else if (code === SetStat.close) this.channels.closePath(channel);
    else if (code === SetStat.options) this.channels.setOptions(channel, options);
  }

  private writeChannel(channel: number, bytes: Uint8Array): void {
    this.channels.write(channel, bytes, (line) => answerCommand(line, this.drives));
  }
}

/** A failed read keeps its own status whatever the sum, since a checksum error would make the client try again. */
function statusOfRead(sent: { sum: number; status: number }, sum: Uint8Array): number {
  const isIntact = readField(sum, [0, SUM_BYTES]) === sent.sum;
  return sent.status === Status.good && !isIntact ? Status.checksum : sent.status;
}
