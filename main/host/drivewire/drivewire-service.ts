// Serves the open disks over DriveWire. It runs on the thread that has the disks, so an answer costs no message.
import type { MachineType } from '@core/common/machine';
import { UserError } from '@core/common/user-error';
import { DISK_MACHINE } from '@core/targets/targets';
import type { Answerer, Link } from '../../platform/byte-link';
import { listenForRelay } from '../../platform/serial-relay';
import { listenOnTcp, LOOPBACK } from '../../platform/tcp-listener';
import type { Launch } from '../../session/launch';
import type { Async, DriveWireApi, DriveWireLink, DriveWireOrder } from '../api';
import type { Runner } from '../runner';
import { ServedDrive } from './served-drive';
import { ServerMachine } from './server-machine';

const NAME = 'DriveWire';
const EVERY_ADDRESS = '0.0.0.0';

function launchOf(create: MachineType['create']): Launch {
  const { notation } = DISK_MACHINE;
  const profile = { name: NAME, programKinds: [], notation, settings: [], takesArguments: false, clockRates: [] };
  return {
    machineType: { ...profile, deviceKinds: ['terminal', 'drive'], create },
    program: { name: NAME, bytes: new Uint8Array(0) },
    setup: { settings: {}, arguments: '', mounts: [] },
  };
}

/** One stretch of serving, from the opening of its link to the end of its session. */
class Serving {
  isOver = false;
  private link: Link | undefined;
  private machine: ServerMachine | undefined;
  private drives: (ServedDrive | undefined)[] = [];
  private session: number | undefined;

  constructor(
    private readonly runner: Runner,
    private readonly order: DriveWireOrder,
  ) {}

  /** The link is opened first, so that a port that is taken leaves no tab behind. */
  async start(): Promise<{ session: number; relay?: string }> {
    const { runner, order } = this;
    try {
      this.link = await this.open(order.link);
      this.drives = order.drives.map((name) => (name === null ? undefined : this.serve(name)));
      const launch = launchOf((_program, { port }) => {
        const wake = (): void => runner.named(this.session)?.session.wake();
        this.machine = new ServerMachine(port, { drives: this.drives, wake, onShutDown: () => this.end() });
        return this.machine;
      });
      runner.start(launch, { origin: 'server', key: NAME, mode: 'run' });
    } catch (error) {
      this.end();
      throw error;
    }
    const { session = 0 } = runner.state;
    this.session = session;
    this.greet();
    this.announce();
    return { session, relay: order.link.kind === 'serial' ? this.link.address : undefined };
  }

  private get address(): string {
    const { link } = this.order;
    return link.kind === 'serial' ? `a serial port at ${link.baud} baud` : (this.link?.address ?? '');
  }

  private serve(name: string): ServedDrive {
    const notify = (message: string): void => this.machine?.log(message, true);
    return new ServedDrive(this.runner.drives.named(name), this.order.isProtected, notify);
  }

  private open(link: DriveWireLink): Promise<Link> {
    const connect = (origin?: string): Answerer => this.connect(origin);
    const onFailure = (error: unknown): void => this.machine?.fail(error);
    if (link.kind === 'serial') return listenForRelay(connect, onFailure);
    return listenOnTcp({ host: link.isPublic ? EVERY_ADDRESS : LOOPBACK, port: link.port }, connect, onFailure);
  }

  private connect(origin: string | undefined): Answerer {
    if (!this.machine) throw new Error('a client has connected before the server has started');
    const client = this.machine.hub.connect(origin);
    this.announce();
    return {
      ...client,
      disconnect: () => {
        client.disconnect();
        this.announce();
      },
    };
  }

  private greet(): void {
    this.machine?.log(`Serving on ${this.address}.`);
    for (const [number, served] of this.drives.entries()) {
      const remark = served?.isWriteProtected ? ' (write protected)' : '';
      if (served) this.machine?.log(`  Drive ${number}: ${served.name}${remark}`);
    }
    this.machine?.log('A channel or the printer gets a tab of its own when the client uses it.');
  }

  private announce(): void {
    const { session, address } = this;
    if (session === undefined) return;
    const clients = this.order.link.kind === 'tcp' ? this.machine?.hub.clientCount : undefined;
    void this.runner.events.driveWireChanged(this.isOver ? null : { session, address, clients });
  }

  private end(): void {
    this.isOver = true;
    this.link?.close();
    for (const served of this.drives) served?.close();
    this.announce();
    // A connection may report its own closing much later, when another server is running.
    this.session = undefined;
  }
}

export function driveWireService(runner: Runner): Async<DriveWireApi> {
  let serving: Serving | undefined;
  return {
    serveDriveWire(order) {
      if (serving && !serving.isOver) throw new UserError('Disks are being served already. Stop that first.');
      const names = order.drives.filter((name) => name !== null);
      if (names.length === 0) throw new UserError('Choose a drive for at least one disk.');
      if (new Set(names).size < names.length) throw new UserError('A disk can be in only one drive.');
      serving = new Serving(runner, order);
      return serving.start();
    },
  };
}
