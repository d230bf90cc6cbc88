/** What a VirtualList lets its parent do. */
export interface ListHandle {
  reveal(index: number, align?: 'auto' | 'center'): void;
  focus(): void;
}
