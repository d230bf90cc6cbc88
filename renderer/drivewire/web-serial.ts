// The part of Web Serial that Ferrite uses, which TypeScript's own library lacks, and the messages of serial-worker.ts.

export interface SerialPort {
  /** After an error of the line, such as noise, this is a new stream. It is null once the port has gone. */
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>> | null;
  readonly writable: WritableStream<Uint8Array> | null;
  open(options: { baudRate: number; bufferSize: number }): Promise<void>;
}

interface Serial {
  requestPort(): Promise<SerialPort>;
  getPorts(): Promise<SerialPort[]>;
}

/** Only Electron and the Chromium family of browsers have it. */
export function webSerial(): Serial | undefined {
  return (navigator as { serial?: Serial }).serial;
}

/** A port cannot be sent to a worker, so it is known by its place among those that the user has granted. */
export type WorkerOrder = { kind: 'open'; place: number; baud: number } | { kind: 'relay'; address: string };

/** The worker answers each order once. */
export interface WorkerAnswer {
  failure?: string;
}
