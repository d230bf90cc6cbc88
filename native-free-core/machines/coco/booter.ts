// Starts the boot, starts it again after a reset, and ends the run with a message when the guest has crashed.
import { GimeRegister } from '../../chips/gime/gime';
import type { Ending } from '../../common/machine';
import { UserError } from '../../common/user-error';
import type { Board } from './board';
import { readBootTrack, type BootTrack } from './boot-track';
import type { Cartridges } from './cartridges';
import { describeCrash, mismatchOf } from './crash-report';
import { CrashWatch, type Symptom } from './crash-watch';
import type { Drives } from './drives';
import type { GuestKernel } from './kernel/guest-kernel';
import { ProcessState } from './kernel/layout';
import type { GuestProcess } from './kernel/tables';
import { startBoot } from './start';
import { KIND_OF_CONTROLLER } from './units';

/** Level 1 resets the machine when it cannot start, and would go on doing so for ever. */
const MAX_UNASKED_RESETS = 3;
const SAM = { first: 0xffc0, last: 0xffdc };
/** Reading a PIA's data registers ends its requests for an interrupt. */
const PIA_DATA = [0xff00, 0xff02, 0xff20, 0xff22];

const isLiveProgram = ({ isSystem, state }: GuestProcess): boolean => !isSystem && (state & ProcessState.dead) === 0;

export class Booter {
  /** This is set once the guest cannot go on. */
  ending: Ending | undefined = undefined;
  /** These are told just before the machine is reset. */
  readonly resetListeners: (() => void)[] = [];
  private readonly watch: CrashWatch;
  private diskName = '';
  private transfersAtStart = 0;
  /** The number of times that the guest has reset the machine since the user last did anything. */
  private unaskedResets = 0;

  constructor(
    private readonly board: Board,
    private readonly drives: Drives,
    private readonly cartridges: Cartridges,
    kernel: GuestKernel,
    private track: BootTrack,
  ) {
    this.watch = new CrashWatch(board, drives, {
      hasNoProcesses: () => kernel.tables()?.processes().some(isLiveProgram) === false,
      onCrash: (symptom) => this.crash(symptom),
      onReset: () => this.onGuestReset(),
    });
    this.start();
  }

  onInput(): void {
    this.unaskedResets = 0;
  }

  /** Boots whatever disk is in drive 0, from cold. */
  reset(): void {
    this.drives.beforeReset();
    const disk = this.drives.disks[0];
    if (!disk) return this.fail('there is no disk in drive 0 to boot from. Put one in, and boot again');
    try {
      this.track = readBootTrack(disk);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return this.fail(error.message);
    }
    for (const listener of this.resetListeners) listener();
    this.clearBoard();
    this.start();
    for (const address of PIA_DATA) this.board.io.read(address);
  }

  crash(symptom: Symptom): Ending {
    const { board, track, watch } = this;
    const kind = KIND_OF_CONTROLLER[track.controller];
    const message = describeCrash({
      symptom,
      board,
      track,
      bootDiskName: this.diskName,
      systemDisk: kind ? this.cartridges.units[kind][0].disk : this.drives.disks[0],
      isBooting: watch.isBooting,
      hasReadDisk: this.drives.transfers > this.transfersAtStart,
      missingController: watch.missingController,
    });
    this.ending ??= { reason: 'fault', message };
    return this.ending;
  }

  private start(): void {
    const { board, track } = this;
    this.ending = undefined;
    this.diskName = this.drives.disks[0]?.name ?? '';
    this.transfersAtStart = this.drives.transfers;
    this.cartridges.reset(track.controller);
    startBoot(board, track.bytes);
    this.watch.reset(track.hasKernel);
    const mismatch = mismatchOf(track, board.design, this.diskName);
    if (mismatch) this.fail(mismatch);
  }

  /** Undoes all that the guest may have set, and that `startBoot` takes to be as it is at power-on. */
  private clearBoard(): void {
    const { io, bus, mpu, gime } = this.board;
    for (let address = SAM.first; address <= SAM.last; address += 2) io.write(address, 0);
    if (gime) for (const address of Object.values(GimeRegister).reverse()) io.write(address, 0);
    bus.ram.fill(0);
    mpu.reset();
  }

  private onGuestReset(): void {
    this.unaskedResets++;
    if (this.unaskedResets > MAX_UNASKED_RESETS) this.crash({ kind: 'restarts' });
    else this.reset();
  }

  private fail(message: string): void {
    this.ending = { reason: 'fault', message };
  }
}
