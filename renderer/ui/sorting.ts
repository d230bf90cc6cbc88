// Sorts a table's rows by the column that the user has picked in its SortHeader.
import { computed, ref, type ComputedRef, type Ref } from 'vue';

export interface Column<Item> {
  title: string;
  /** The CSS class that gives the column's header and cells one width. */
  name: string;
  key(item: Item): string | number;
  /** The first click on the column sorts it downwards. */
  isLargestFirst?: boolean;
}

export interface SortOrder {
  column: number;
  descending: boolean;
}

/** Text sorts without regard to case, and with numbers by value, so that `file2` comes before `File10`. */
const collator = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });

function compare(left: string | number, right: string | number): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  return collator.compare(String(left), String(right));
}

/** Items with a lower `group` come first whichever way the sort goes, as directories do among files. */
export function useSorting<Item>(
  items: () => readonly Item[],
  columns: readonly Column<Item>[],
  group: (item: Item) => number = () => 0,
): { order: Ref<SortOrder>; sorted: ComputedRef<Item[]> } {
  const order = ref({ column: 0, descending: false });
  const sorted = computed(() => {
    const column = columns[order.value.column];
    const direction = order.value.descending ? -1 : 1;
    return [...items()].sort(
      (left, right) => group(left) - group(right) || direction * compare(column.key(left), column.key(right)),
    );
  });
  return { order, sorted };
}
