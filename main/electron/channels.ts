// The names of the IPC channels between Electron's main process and the preload script.

export const Channel = {
  /** This carries the calls and answers of the host's API, in both directions. */
  message: 'ferrite:message',
  /** Only the preload sends on this. The page can hand it dropped files, but never a path of its own choosing. */
  open: 'ferrite:open',
} as const;
