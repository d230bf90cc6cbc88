// The page's handle on a serial port, which a worker (serial-worker.ts) has open.
import { webSerial, type WorkerAnswer, type WorkerOrder } from './web-serial';

export class SerialLine {
  private readonly worker = new Worker(new URL('./serial-worker.ts', import.meta.url), { type: 'module' });

  /** Has the user choose a port, which needs a click to have led here. Gives undefined if none is chosen. */
  static async choose(baud: number): Promise<SerialLine | undefined> {
    const serial = webSerial();
    if (!serial) throw new Error('This browser has no Web Serial. Use the desktop app, or "ferrite drivewire".');
    const port = await serial.requestPort().catch((error: unknown) => {
      if (error instanceof DOMException && error.name === 'NotFoundError') return undefined;
      throw error;
    });
    if (!port) return undefined;
    const place = (await serial.getPorts()).indexOf(port);
    if (place < 0) return undefined;
    const line = new SerialLine();
    try {
      await line.ask({ kind: 'open', place, baud });
    } catch (error) {
      line.close();
      throw error;
    }
    return line;
  }

  relayTo(address: string): Promise<void> {
    return this.ask({ kind: 'relay', address });
  }

  /** The browser closes whatever a worker has open when that ends. */
  close(): void {
    this.worker.terminate();
  }

  private ask(order: WorkerOrder): Promise<void> {
    return new Promise((resolve, reject) => {
      this.worker.onmessage = ({ data: { failure } }: MessageEvent<WorkerAnswer>) =>
        failure === undefined ? resolve() : reject(new Error(failure));
      this.worker.onerror = () => reject(new Error('The worker for the serial port could not be started.'));
      this.worker.postMessage(order);
    });
  }
}
