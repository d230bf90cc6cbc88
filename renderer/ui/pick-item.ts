// One row of a PickDialog. What the user types is matched against its group, title and detail.

export interface PickItem {
  title: string;
  /** The group is shown before the title, as a command's menu is. */
  group?: string;
  /** The detail is shown after the title, as a file's folder is. */
  detail?: string;
  /** The hint is shown at the right edge, as a command's shortcut is. */
  hint?: string;
}
