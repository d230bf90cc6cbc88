// What a VirtualList lets its parent do, through a template ref.

export interface ListHandle {
  /** Scrolls a row into view: by as little as possible, or to the middle. */
  reveal(index: number, align?: 'auto' | 'center'): void;
  focus(): void;
}
