// One tab of a TabBar.

export interface TabItem {
  id: string;
  title: string;
  icon?: string;
  /** The tab's tooltip. */
  hint?: string;
  /** A number to show in a badge, unless it is 0. */
  count?: number;
  /** A tab with unsaved changes shows a dot in place of its cross. */
  unsaved?: boolean;
}
