// The call that serves the open disks over DriveWire, and its data. The server is a session, and is stopped as any
// other.

/** Only the page can open a port of Web Serial. It does so, and relays the bytes to the host. */
export type DriveWireLink = { kind: 'tcp'; port: number; isPublic: boolean } | { kind: 'serial'; baud: number };

export interface DriveWireOrder {
  /** The name of the open disk for each of the client's drives, from 0 on. Null leaves a drive empty. */
  drives: (string | null)[];
  link: DriveWireLink;
  isProtected: boolean;
}

export interface DriveWireState {
  session: number;
  /** Where the disks are served, such as "127.0.0.1:65504". */
  address: string;
  /** The number of TCP connections. Nothing shows whether a computer is at the end of a cable. */
  clients?: number;
}

export interface DriveWireApi {
  /** `relay` is the address of the WebSocket that takes a serial port's bytes; see platform/serial-relay.ts. */
  serveDriveWire(order: DriveWireOrder): { session: number; relay?: string };
}

export interface DriveWireEvents {
  /** Null means that the server has stopped. */
  driveWireChanged(state: DriveWireState | null): void;
}
