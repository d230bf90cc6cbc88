// Files on their way between the page and the host.

/** A file or folder that the user has dropped or chosen. A folder has no bytes. */
export interface Upload {
  /** These are the elements of its path, starting with the name of what was dropped. */
  names: string[];
  bytes?: Uint8Array;
  modified?: number;
}

export interface Download {
  name: string;
  bytes: Uint8Array;
  /** Each loss names something that the source has and the download lacks. */
  losses?: string[];
}
