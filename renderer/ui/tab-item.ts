export interface TabItem {
  id: string;
  title: string;
  icon?: string;
  hint?: string;
  count?: number;
  unsaved?: boolean;
}
