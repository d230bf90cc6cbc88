export interface PickItem {
  title: string;
  group?: string;
  detail?: string;
  /** At the right, such as a key. */
  hint?: string;
}
