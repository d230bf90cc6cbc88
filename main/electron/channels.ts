/** Every IPC channel. `open` is the preload's alone: the page can hand it files, but never a path of its choosing. */
export const Channel = { message: 'ferrite:message', open: 'ferrite:open' } as const;
