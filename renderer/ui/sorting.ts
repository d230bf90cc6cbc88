import { computed, ref, type ComputedRef, type Ref } from 'vue';

export interface Column<Item> {
  title: string;
  /** Its class, which gives the header and the cells one width. */
  name: string;
  key(item: Item): string | number;
}

export interface SortOrder {
  column: number;
  descending: boolean;
}

const collator = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });

/** `group` keeps some items before the others, whichever way the sort goes. */
export function useSorting<Item>(
  items: () => readonly Item[],
  columns: readonly Column<Item>[],
  group: (item: Item) => number = () => 0,
): { order: Ref<SortOrder>; sorted: ComputedRef<Item[]> } {
  const order = ref({ column: 0, descending: false });
  const sorted = computed(() => {
    const column = columns[order.value.column];
    const compare = (left: string | number, right: string | number): number =>
      typeof left === 'number' && typeof right === 'number'
        ? left - right
        : collator.compare(String(left), String(right));
    return [...items()].sort(
      (left, right) =>
        group(left) - group(right) || compare(column.key(left), column.key(right)) * (order.value.descending ? -1 : 1),
    );
  });
  return { order, sorted };
}
